namespace Interception;

/// <summary>Transforms or rejects an argument. Put it to work with <see cref="PipeAttribute{TPipe}"/>.</summary>
/// <typeparam name="T">The parameter's type. One class may be a pipe for several.</typeparam>
public interface IPipe<T>
{
    /// <summary>
    /// Returns the value to go on with. To reject it, throw what <see cref="PipeContext.Reject"/> returns.
    /// </summary>
    ValueTask<T> TransformAsync(T value, PipeContext context);

    internal static Func<object, IMethodInterceptor> Adapter(PipeContext context) =>
        pipe => new PipeInterceptor<T>((IPipe<T>)pipe, context);
}
