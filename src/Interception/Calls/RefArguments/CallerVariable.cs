using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// An argument that stays where the caller has it: a <c>ref</c> or <c>out</c> variable, or a ref struct. A frame holds
/// this in its place. The address is used only on the caller's thread and until <see cref="GiveBack"/>, which that
/// thread calls before it leaves. So no use can outlive the caller's stack frame.
/// </summary>
internal abstract unsafe class CallerVariable(void* address)
{
    private Thread? _lender = address is null ? null : Thread.CurrentThread;

    /// <summary>Whether the caller's own variable can be used here and now.</summary>
    public bool IsAtHand => _lender == Thread.CurrentThread;

    public abstract object? Value { get; set; }

    protected ref byte Original => ref Unsafe.AsRef<byte>(address);

    /// <param name="variable">It has to stay pinned until the call has ended.</param>
    /// <param name="isOut">Whether to clear it, so that a call that is skipped leaves the default there.</param>
    public static object Lend<T>(ref T variable, bool isOut) => new RefVariable<T>(AddressOf(ref variable, isOut));

    /// <inheritdoc cref="Lend"/>
    public static object LendRefStruct<T>(ref T variable, bool isOut)
        where T : allows ref struct => new RefStructVariable(AddressOf(ref variable, isOut));

    /// <summary>What to pass to the method.</summary>
    public static ref T Borrow<T>(object lent)
        where T : allows ref struct => ref Unsafe.As<byte, T>(ref ((CallerVariable)lent).Open());

    /// <summary>The method has returned or thrown.</summary>
    public virtual void Close()
    {
    }

    /// <summary>One whose changes the caller does not see, where there can be such a thing.</summary>
    public virtual CallerVariable Separate() => this;

    /// <summary>Ends the loan, on the caller's thread.</summary>
    public virtual void GiveBack() => _lender = null;

    protected abstract ref byte Open();

    private static void* AddressOf<T>(ref T variable, bool isOut)
        where T : allows ref struct
    {
        if (isOut)
        {
            variable = default!;
        }

        return Unsafe.AsPointer(ref variable);
    }
}
