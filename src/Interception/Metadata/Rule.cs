namespace Interception;

/// <summary>
/// What a rule selects and appends. Immutable, so that a built container cannot be changed through it.
/// </summary>
/// <param name="Description">The selector in words, for plans and problems.</param>
/// <param name="Matches">
/// Tests a <see cref="ScannedClass"/> or a <see cref="ScannedMethod"/>, by <paramref name="Level"/>.
/// </param>
/// <param name="Level">Whether the rule appends to classes or to methods.</param>
internal sealed record Rule(string Description, Func<object, bool> Matches, MetadataLevel Level)
{
    /// <summary>The place among the container's rules.</summary>
    public int Index { get; init; }

    public Func<object, IEnumerable<Attribute>> Attributes { get; init; } = _ => [];

    /// <summary>Whether the rule names a class that broad rules leave alone.</summary>
    public Func<Type, bool> Includes { get; init; } = _ => false;

    /// <summary>The glob, if the rule selects classes by one.</summary>
    public string? Glob { get; init; }

    public bool SkipsUnsupported { get; init; }

    public override string ToString() => Description;
}
