namespace Interception.Tests;

/// <summary>For tests that read something process-wide, such as standard error or the size of the heap.</summary>
[CollectionDefinition(nameof(Alone), DisableParallelization = true)]
public sealed class Alone;
