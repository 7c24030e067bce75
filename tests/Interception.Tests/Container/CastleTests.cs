using Autofac.Core.Resolving.Pipeline;
using Castle.DynamicProxy;

namespace Interception.Tests;

public class CastleTests
{
    private static readonly ProxyGenerator Generator = new();

    public interface IService
    {
        int Add(int a, int b);
    }

    [Fact]
    public void A_Castle_interceptor_reads_and_changes_arguments_and_the_result_inside_the_chain()
    {
        using var container = Containers.With<Adapted>();
        var service = container.Resolve<Adapted>();

        Assert.Equal(-12, service.Add(1, 2));
        Assert.Equal(["outer", "Adapted.Add on Adapted", "inner"], container.Notes());
    }

    [Fact]
    public void It_sees_out_values_and_generic_arguments()
    {
        using var container = Containers.With<Adapted>();

        container.Resolve<Adapted>().Fill<Uri>(out var name);

        Assert.Equal("Uri, changed after Fill<Uri>", name);
    }

    [Fact]
    public async Task It_can_proceed_later_by_CaptureProceedInfo()
    {
        using var container = Containers.With<Adapted>();

        Assert.Equal(6, await container.Resolve<Adapted>().LaterAsync());
    }

    [Fact]
    public async Task One_made_with_AsyncInterceptor_runs_unchanged()
    {
        using var container = Containers.With<Awaited>();
        var service = container.Resolve<Awaited>();

        Assert.Equal((1, 2), (service.Now(), await service.LaterAsync()));
        await Assert.ThrowsAsync<IOException>(service.FailAsync);
        Assert.Equal(["Now ended", "LaterAsync ended", "FailAsync ended"], container.Notes());
    }

#if !WOVEN
    [Fact]
    public void On_a_forwarding_proxy_Method_is_the_interfaces()
    {
        using var container = Containers.Build(builder => builder.RegisterType<ClosedAdapted>().As<IService>());

        container.Resolve<IService>().Add(1, 2);

        Assert.Contains("IService.Add on ClosedAdapted", container.Notes());
    }
#endif

    [Theory]
    [InlineData("interface proxy in the pipeline")]
    [InlineData("interface proxy around a sealed class")]
    [InlineData("class proxy as the implementation")]
    [InlineData("interface proxy from a lambda")]
    [InlineData("class proxy from a lambda")]
    [InlineData("interface proxy as an instance")]
    public void A_service_that_is_already_a_Castle_proxy_keeps_its_interceptors_and_gains_ours(string style)
    {
        var theirs = new Counting();
        void Wrap<T>(ContainerBuilder builder)
            where T : notnull => builder.RegisterType<T>().As<IService>().ConfigurePipeline(pipeline =>
                pipeline.Use(PipelinePhase.Activation, MiddlewareInsertionMode.StartOfPhase, (context, next) =>
                {
                    next(context);
                    var interfaces = context.Instance!.GetType().GetInterfaces().Where(ProxyUtil.IsAccessible).ToArray();
                    context.Instance = Generator.CreateInterfaceProxyWithTarget(interfaces[0], interfaces[1..], context.Instance, theirs);
                }));
        using var container = Containers.Build(builder =>
        {
            Action register = style switch
            {
                "interface proxy in the pipeline" => () => Wrap<Marked>(builder),
                "interface proxy around a sealed class" => () => Wrap<Closed>(builder),
                "class proxy as the implementation" => () => builder
                    .RegisterType(Generator.ProxyBuilder.CreateClassProxyType(typeof(Marked), [], ProxyGenerationOptions.Default))
                    .As<IService>()
                    .OnPreparing(e => e.Parameters = [new PositionalParameter(0, new IInterceptor[] { theirs })]),
                "interface proxy from a lambda" => () => builder.Register(_ => Generator.CreateInterfaceProxyWithTarget<IService>(new Marked(), theirs)),
                "class proxy from a lambda" => () => builder.Register(_ => Generator.CreateClassProxy<Marked>(theirs)).As<IService>(),
                _ => () => builder.RegisterInstance(Generator.CreateInterfaceProxyWithTarget<IService>(new Marked(), theirs)),
            };
            register();
        });
        var service = container.Resolve<IService>();

        Assert.Equal(3, service.Add(1, 2));
        Assert.Equal(1, theirs.Calls);
        Assert.Equal(["Add"], container.Notes());
        Assert.True(Proxy.GetOriginalType(service).IsAssignableTo(typeof(Marked)));
    }

    [Noted]
    public class Marked : IService
    {
        public virtual int Add(int a, int b) => a + b;
    }

    public sealed class Closed : Marked;

    public class Adapted : IService
    {
        [Noted("outer")]
        [CastleInterceptor<Negating>]
        [Noted("inner")]
        public virtual int Add(int a, int b) => a + b;

        [CastleInterceptor<Renaming>]
        public virtual void Fill<T>(out string name) => name = typeof(T).Name;

        [CastleInterceptor<Postponing>]
        public virtual Task<int> LaterAsync() => Task.FromResult(5);
    }

    public sealed class ClosedAdapted : IService
    {
        [CastleInterceptor<Negating>]
        public int Add(int a, int b) => a + b;
    }

    [CastleInterceptor<EndingAdapter>]
    public class Awaited
    {
        public virtual int Now() => 1;
        public virtual Task<int> LaterAsync() => Task.Run(() => 2);
        public virtual Task FailAsync() => Task.Run(() => throw new IOException());
    }

    private sealed class Counting : IInterceptor
    {
        public int Calls { get; private set; }

        public void Intercept(IInvocation invocation)
        {
            Calls++;
            invocation.Proceed();
        }
    }

    private sealed class Negating(Journal journal) : IInterceptor
    {
        public void Intercept(IInvocation invocation)
        {
            journal.Add($"{invocation.Method.DeclaringType!.Name}.{invocation.Method.Name} on {invocation.TargetType!.Name}");
            invocation.Arguments[0] = 10;
            invocation.Proceed();
            invocation.ReturnValue = -(int)invocation.ReturnValue!;
        }
    }

    private sealed class Renaming : IInterceptor
    {
        public void Intercept(IInvocation invocation)
        {
            invocation.Proceed();
            invocation.SetArgumentValue(0, $"{invocation.GetArgumentValue(0)}, changed after {invocation.Method.Name}<{invocation.GenericArguments![0].Name}>");
        }
    }

    private sealed class Postponing : IInterceptor
    {
        public void Intercept(IInvocation invocation) => invocation.ReturnValue = RunAsync(invocation, invocation.CaptureProceedInfo());

        private static async Task<int> RunAsync(IInvocation invocation, IInvocationProceedInfo proceed)
        {
            await Task.Delay(20);
            proceed.Invoke();
            return await (Task<int>)invocation.ReturnValue! + 1;
        }
    }

    private sealed class EndingAdapter(Journal journal) : AsyncDeterminationInterceptor(new Ending(journal));

    private sealed class Ending(Journal journal) : AsyncInterceptorBase
    {
        protected override Task InterceptAsync(IInvocation invocation, IInvocationProceedInfo proceedInfo, Func<IInvocation, IInvocationProceedInfo, Task> proceed) =>
            InterceptAsync(invocation, proceedInfo, async (call, info) =>
            {
                await proceed(call, info);
                return 0;
            });

        protected override async Task<TResult> InterceptAsync<TResult>(
            IInvocation invocation, IInvocationProceedInfo proceedInfo, Func<IInvocation, IInvocationProceedInfo, Task<TResult>> proceed)
        {
            try
            {
                return await proceed(invocation, proceedInfo);
            }
            finally
            {
                journal.Add($"{invocation.Method.Name} ended");
            }
        }
    }
}
