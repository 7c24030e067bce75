using Autofac;
using Autofac.Builder;
using Castle.DynamicProxy;

namespace Interception.Benchmarks;

/// <summary>Castle proxies from one generator, made and registered in the way of Autofac.Extras.DynamicProxy.</summary>
internal static class CastlePeers
{
    private static readonly ProxyGenerator Generator = new();

    public static IInterceptor Usual => new UsualInterceptor().ToInterceptor();

    public static IInterceptor Bare => new BareInterceptor();

    public static ICalculator ClassProxy(params IInterceptor[] interceptors) => Generator.CreateClassProxy<Calculator>(interceptors);

    public static IRegistrationBuilder<object, ConcreteReflectionActivatorData, SingleRegistrationStyle> RegisterClassProxy(
        this ContainerBuilder builder, Type type, IInterceptor interceptor) =>
        builder.RegisterType(Generator.ProxyBuilder.CreateClassProxyType(type, [], ProxyGenerationOptions.Default))
            .OnPreparing(preparing => preparing.Parameters = [new PositionalParameter(0, new[] { interceptor }), .. preparing.Parameters]);

    private sealed class BareInterceptor : IInterceptor
    {
        public void Intercept(IInvocation invocation)
        {
            try
            {
                invocation.Proceed();
            }
            finally
            {
                CountAttribute.Calls++;
            }
        }
    }

    private sealed class UsualInterceptor : AsyncInterceptorBase
    {
        protected override async Task InterceptAsync(IInvocation invocation, IInvocationProceedInfo proceedInfo, Func<IInvocation, IInvocationProceedInfo, Task> proceed)
        {
            try
            {
                await proceed(invocation, proceedInfo);
            }
            finally
            {
                CountAttribute.Calls++;
            }
        }

        protected override async Task<TResult> InterceptAsync<TResult>(
            IInvocation invocation, IInvocationProceedInfo proceedInfo, Func<IInvocation, IInvocationProceedInfo, Task<TResult>> proceed)
        {
            try
            {
                return await proceed(invocation, proceedInfo);
            }
            finally
            {
                CountAttribute.Calls++;
            }
        }
    }
}
