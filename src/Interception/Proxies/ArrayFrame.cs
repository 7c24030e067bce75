namespace Interception;

/// <summary>A frame whose arguments are boxed in an array, as Castle packs them. Castle's relays derive from it.</summary>
internal class ArrayFrame : Frame
{
    public object?[] Values { get; set; } = null!;

    public sealed override void TakeArgumentsFrom(Frame copy) => ((ArrayFrame)copy).Values.CopyTo(Values, 0);

    protected sealed override object? Load(int index) => Values[index];

    protected sealed override void Store(int index, object? value) => Values[index] = value;

    protected sealed override Frame CopyArguments() => new ArrayFrame { Values = [.. Values] };
}
