namespace Interception;

/// <summary>A frame whose arguments are the fields of a struct, which the build step has made for one method.</summary>
internal sealed class TypedFrame<TCall, TReturn> : Frame
    where TCall : struct, IWovenCall<TReturn>
{
#pragma warning disable CA1051 // A property would hand out a copy.
    public TCall Call;
#pragma warning restore CA1051

    public override void TakeArgumentsFrom(Frame copy) => Call = ((TypedFrame<TCall, TReturn>)copy).Call;

    protected override object? Load(int index) => Call.Get(index);

    protected override void Store(int index, object? value) => Call.Set(index, value);

    protected override Frame CopyArguments() => new TypedFrame<TCall, TReturn> { Call = Call };
}
