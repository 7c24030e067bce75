using System.Diagnostics;
using Castle.DynamicProxy;

namespace Interception;

/// <summary>The only interceptor of a Castle proxy of a <see cref="RelayType"/>. It hands each call over to one method's chain.</summary>
[StackTraceHidden]
internal sealed class CastleRelay(Route route) : IInterceptor
{
    public void Intercept(IInvocation invocation) =>
        invocation.ReturnValue = (route.Chain ?? route.ChainFor(invocation.Method)).Enter(new Frame(invocation.Arguments));
}
