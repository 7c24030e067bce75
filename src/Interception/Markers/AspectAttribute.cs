using System.Diagnostics;

namespace Interception;

/// <summary>
/// A marker that is its own interceptor. One instance serves all calls on all threads, so keep a call's state in
/// locals.
/// </summary>
[WaitsByDefault]
public abstract class AspectAttribute : MarkerAttribute, IMethodInterceptor
{
    /// <inheritdoc/>
    public abstract ValueTask<T> InterceptAsync<T>(Invocation<T> call);

    /// <inheritdoc/>
    [StackTraceHidden]
    public virtual T Intercept<T>(Invocation<T> call) => call.WaitFor(this);

    /// <inheritdoc/>
    protected override void Configure(MarkerContext context) => context.Use(this);
}
