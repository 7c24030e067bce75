namespace Interception.EntityFrameworkCore;

/// <summary>
/// The changes that a piece of <see cref="HookWork"/> was done for, and the hook that did it. Where either is not
/// known, it lists all candidates.
/// </summary>
internal sealed class Attribution(IReadOnlyList<Trigger> triggers, HookMethod? hook = null)
{
    public IReadOnlyList<Trigger> Triggers => triggers;

    public IReadOnlyList<HookMethod> Hooks =>
        field ??= hook is null ? [.. triggers.SelectMany(trigger => trigger.Hooks).Distinct()] : [hook];

    /// <summary>The key for all that this hook adds of one kind for this change.</summary>
    public WorkKey KeyFor(object kind) => new(triggers is [var only] ? only.Entry : null, (hook, kind));
}
