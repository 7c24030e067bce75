using System.ComponentModel;

namespace Interception;

/// <summary>
/// For generated code only: all that varies from call to call. Whatever catches a call derives a frame that stores the
/// arguments in its own way, and enters the method's chain with it.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract partial class CallFrame
{
    /// <summary>Makes a frame that belongs to no call yet.</summary>
    protected CallFrame()
    {
    }

    /// <summary>An argument as it is stored, which for a lent one is what stands for the caller's variable.</summary>
    protected virtual object? Load(int index) => throw new ArgumentOutOfRangeException(nameof(index));

    /// <summary>Replaces an argument.</summary>
    protected virtual void Store(int index, object? value) => throw new ArgumentOutOfRangeException(nameof(index));
}
