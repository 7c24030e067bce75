using Autofac.Core.Resolving.Pipeline;
using Autofac.Extras.DynamicProxy;
using Castle.DynamicProxy;

namespace Interception.Tests;

/// <summary>Warnings for an application that is part of the way from Castle's proxies to markers.</summary>
public class CastleMigrationTests
{
    private static readonly ProxyGenerator Generator = new();

    public interface IPlain
    {
        void Run();
    }

    [Intercept(typeof(StandardInterceptor))]
    public interface IWithLeftover : IPlain;

    [Theory]
    [InlineData(typeof(LeftOnClass), "[Intercept] on the class")]
    [InlineData(typeof(LeftOnBase), "[Intercept] on LeftOnClass")]
    [InlineData(typeof(LeftOnInterface), "[Intercept] on IWithLeftover")]
    public void An_Intercept_that_is_left_on_a_marked_class_is_a_warning(Type type, string place)
    {
        using var container = Containers.Build(builder => builder.RegisterType(type).As<IPlain>());

        container.Resolve<IPlain>().Run();

        Assert.StartsWith("INT017", Assert.Single(container.Logs()).Message);
        Assert.Contains($"{place} does nothing", container.Logs()[0].Message);
        Assert.Equal(["Run"], container.Notes());
    }

    [Fact]
    public void It_is_none_while_the_registration_still_makes_a_Castle_proxy()
    {
        using var container = Containers.Build(builder =>
        {
            builder.RegisterType(ClassProxyOf<LeftOnClass>());
            builder.RegisterType<LeftOnInterface>().As<IPlain>().ConfigurePipeline(pipeline =>
                pipeline.Use(PipelinePhase.Activation, MiddlewareInsertionMode.StartOfPhase, (context, next) =>
                {
                    next(context);
                    context.Instance = Generator.CreateInterfaceProxyWithTarget((IPlain)context.Instance);
                }));
        });

        container.Resolve<IPlain>().Run();

        Assert.Empty(container.Logs());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_member_that_Castles_class_proxy_cannot_run_is_named_once(bool isFactory)
    {
        using var container = Containers.Build(builder => _ = isFactory
            ? (object)builder.Register<object>(_ => Generator.CreateClassProxy<Opened>()).As<Opened>()
            : builder.RegisterType(ClassProxyOf<Opened>()).As<Opened>());

        Assert.Equal(2, container.Resolve<Opened>().Count() + container.Resolve<Opened>().Count());

        Assert.Equal(
            ["INT018  Interception.Tests.CastleMigrationTests.Opened.Measure(ReadOnlySpan<char>)", "INT018  Interception.Tests.CastleMigrationTests.Opened.Slot()"],
            container.Logs().Select(entry => entry.Message.Split(Environment.NewLine)[0]).Order());
    }

    private static Type ClassProxyOf<T>() => Generator.ProxyBuilder.CreateClassProxyType(typeof(T), [], ProxyGenerationOptions.Default);

    [Noted]
    public class Marked : IPlain
    {
        public virtual void Run() => GC.KeepAlive(this);
    }

    [Intercept(typeof(StandardInterceptor))]
    public class LeftOnClass : Marked;

    public class LeftOnBase : LeftOnClass;

    public class LeftOnInterface : Marked, IWithLeftover;

    /// <summary>As the build step leaves a class.</summary>
    public class Opened
    {
        private int _slot;

        public virtual int Count() => 1;

        public virtual ref int Slot() => ref _slot;

        protected virtual int Measure(ReadOnlySpan<char> text) => text.Length;
    }
}
