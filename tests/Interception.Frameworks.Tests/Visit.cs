namespace Interception.Frameworks.Tests;

/// <summary>A scoped service, which shows in the journal whose scope a guard, an interceptor or a subject has.</summary>
public sealed class Visit(Journal journal)
{
    private readonly Guid _scope = Guid.NewGuid();

    /// <summary>Notes <c>what@scope</c>, and returns <paramref name="what"/>.</summary>
    public string Note(string what)
    {
        journal.Add($"{what}@{_scope}");
        return what;
    }
}
