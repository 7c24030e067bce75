namespace Interception.EntityFrameworkCore;

/// <summary>
/// One save in a chain of saves that were each started by a hook of the one before. It follows the flow of execution
/// and not the context, since a hook may save in a new scope.
/// </summary>
internal sealed class NestedSave
{
    public const int MaxDepth = 16;

    private static readonly AsyncLocal<NestedSave?> Current = new();

    private readonly NestedSave _outermost;
    private string? _overflow;

    /// <exception cref="InvalidOperationException">The chain is too long.</exception>
    public NestedSave()
    {
        // Work that a hook left running in the background starts a chain of its own.
        var outer = Current.Value;
        var hook = outer?.RunningHook;
        (_outermost, Depth) = hook is null ? (this, 1) : (outer!._outermost, outer.Depth + 1);
        if (Depth > MaxDepth)
        {
            _outermost._overflow ??=
                $"Saves that hooks start are nested more than {MaxDepth} deep, the last one by {hook}. "
                + "Have the hook save only when there is still something to change, "
                + "or make the change in a [Pre] hook.";
        }

        // The whole chain stops, or hooks that save for each of n entities would go on for n to the power of MaxDepth
        // saves.
        if (_outermost._overflow is { } message)
        {
            throw new InvalidOperationException(message);
        }
    }

    /// <summary>1 for a save that no hook has started.</summary>
    public int Depth { get; }

    public HookMethod? RunningHook { get; private set; }

    /// <summary>Makes this the outer save for the rest of the calling async method.</summary>
    public void Enter() => Current.Value = this;

    public void HookStarts(HookMethod hook) => RunningHook = hook;

    public void HookEnded() => (RunningHook, _overflow) = (null, null);
}
