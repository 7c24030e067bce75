using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// A <c>ref</c> or <c>out</c> argument. Other threads work on a copy, which is stored in the caller's variable only if
/// one of them has changed it. Storing it always would undo what others have done to that variable meanwhile.
/// </summary>
internal sealed unsafe class RefVariable<T> : CallerVariable
{
    private T _copy = default!;
    private volatile bool _isChanged;

    public RefVariable(void* address)
        : base(address) => Refresh();

    public override object? Value
    {
        get
        {
            Refresh();
            return _copy;
        }

        set
        {
            _copy = (T)value!;
            _isChanged = true;
            Store();
        }
    }

    private ref T Variable => ref Unsafe.As<byte, T>(ref Original);

    public override void Close()
    {
        if (IsAtHand)
        {
            Refresh();
        }
        else
        {
            _isChanged = true;
        }
    }

    public override CallerVariable Separate() => new RefVariable<T>(address: null) { Value = Value };

    public override void GiveBack()
    {
        Store();
        base.GiveBack();
    }

    protected override ref byte Open()
    {
        if (IsAtHand)
        {
            Store();
            return ref Original;
        }

        _isChanged = true;
        return ref Unsafe.As<T, byte>(ref _copy);
    }

    private void Store()
    {
        if (_isChanged && IsAtHand)
        {
            _isChanged = false;
            Variable = _copy;
        }
    }

    private void Refresh()
    {
        if (!_isChanged && IsAtHand)
        {
            _copy = Variable;
        }
    }
}
