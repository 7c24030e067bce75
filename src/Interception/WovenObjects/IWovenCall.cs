using System.ComponentModel;

namespace Interception;

/// <summary>For the build step's code only: the arguments of one call of a woven method.</summary>
/// <typeparam name="TReturn">What the method returns, or <see cref="NoResult"/>.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IWovenCall<out TReturn>
{
    /// <summary>Calls the method on the object, past any override.</summary>
    TReturn Invoke(object target);

    /// <summary>For a method that returns a task or a sequence: <c>Weaving.Chains</c> of what is in it.</summary>
    object? Chains() => null;

    /// <summary>Reads an argument.</summary>
    object? Get(int index) => throw new ArgumentOutOfRangeException(nameof(index));

    /// <summary>Replaces an argument.</summary>
    void Set(int index, object? value) => throw new ArgumentOutOfRangeException(nameof(index));
}
