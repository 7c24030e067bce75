namespace Interception.EntityFrameworkCore;

/// <summary>The changes that a piece of work was done for, and the hook that did it. Where that is not known, all that it may have been.</summary>
internal sealed class Origin(IReadOnlyList<Cause> causes, Hook? hook = null)
{
    public IReadOnlyList<Cause> Causes => causes;

    public IReadOnlyList<Hook> Hooks => field ??= hook is null ? [.. causes.SelectMany(cause => cause.Hooks).Distinct()] : [hook];

    /// <summary>The slot for all that this hook adds of one kind for this change.</summary>
    public Slot SlotFor(object kind) => new(causes is [var only] ? only.Entry : null, (hook, kind));
}
