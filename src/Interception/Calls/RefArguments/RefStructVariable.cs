namespace Interception;

/// <summary>
/// A <c>Span&lt;T&gt;</c> or another ref struct, which cannot leave the caller's stack and so has no copy.
/// </summary>
internal sealed unsafe class RefStructVariable(void* address) : CallerVariable(address)
{
    public override object? Value
    {
        get => throw OutOfReach();
        set => throw OutOfReach();
    }

    protected override ref byte Open() => ref IsAtHand ? ref Original : ref Throw();

    // Arguments and LentVariables say it first, with the parameter's name.
    private static InvalidOperationException OutOfReach() => new("A ref struct cannot leave its caller's stack.");

    private static ref byte Throw() => throw OutOfReach();
}
