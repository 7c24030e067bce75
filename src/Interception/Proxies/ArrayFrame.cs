namespace Interception;

/// <summary>
/// A frame whose arguments are boxed in an array, as Castle packs them. Castle's relays derive from it.
/// </summary>
internal class ArrayFrame : CallFrame
{
    public object?[] Values { get; set; } = null!;

    protected sealed override object? Load(int index) => Values[index];

    protected sealed override void Store(int index, object? value) => Values[index] = value;

    private protected sealed override CallFrame CopyArguments() => new ArrayFrame { Values = [.. Values] };
}
