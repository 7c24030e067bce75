using Microsoft.Extensions.DependencyInjection;

namespace Interception.Tests;

/// <summary>The default mode, in which a class with a written guard is opened and also woven.</summary>
public class StandbyTests
{
    public interface IVault
    {
        string Open();
    }

    [Theory]
    [InlineData(typeof(Vault), ProxyKind.Subclass)]
    [InlineData(typeof(AskedToBeWoven), ProxyKind.Woven)]
    public void A_registered_class_keeps_its_proxy_unless_it_asks_to_be_woven(Type type, ProxyKind kind)
    {
        using var container = Containers.Build(builder => builder.RegisterType(type).As<IVault>());

        Assert.Equal("gold", container.Resolve<IVault>().Open());
        Assert.Equal(["asked"], container.Notes());
        Assert.Equal(kind, Assert.Single(container.Resolve<InterceptionPlan>().Services).Proxy);
        Assert.Equal(kind == ProxyKind.Woven, type.IsSealed);
    }

    [Fact]
    public void An_instance_keeps_its_forwarding_proxy_where_that_misses_nothing()
    {
        using var container = Containers.Build(builder => builder.RegisterInstance(new Vault()).As<IVault>());

        container.Resolve<IVault>().Open();

        Assert.Equal(["asked"], container.Notes());
        Assert.Equal(ProxyKind.Forwarding, Assert.Single(container.Resolve<InterceptionPlan>().Services).Proxy);
    }

    [Fact]
    public void The_hooks_serve_where_it_would_miss_a_guarded_call()
    {
        using var container = Containers.Build(builder => builder.RegisterInstance(new Inward()).As<IVault>());

        container.Resolve<IVault>().Open();

        Assert.Equal(["asked"], container.Notes());
        Assert.Empty(container.Logs());
    }

    [Fact]
    public void A_private_methods_hook_works_beside_the_subclass_proxy()
    {
        using var container = Containers.With<Secretive>();

        container.Resolve<Secretive>().Open();

        Assert.Equal(["Open", "asked"], container.Notes());
        Assert.IsNotType<Secretive>(container.Resolve<Secretive>());
    }

    [Theory]
    [InlineData(typeof(Vault))]
    [InlineData(typeof(Heir))]
    [InlineData(typeof(ByComposite))]
    [InlineData(typeof(ByMandatoryMarker))]
    public void A_guard_of_any_kind_holds_on_an_object_that_a_framework_makes(Type type)
    {
        using var container = Containers.Build(_ => { });

        ((IVault)ActivatorUtilities.CreateInstance(container.Resolve<IServiceProvider>(), type)).Open();

        Assert.Equal(["asked"], container.Notes());
        Assert.Throws<InterceptionException>(((IVault)ActivatorUtilities.CreateInstance(new ServiceCollection().BuildServiceProvider(), type)).Open);
    }

    [Fact]
    public void Such_an_object_gets_no_proxy_as_well_when_a_lambda_returns_it()
    {
        using var container = Containers.Build(builder =>
            builder.Register(context => ActivatorUtilities.CreateInstance<Vault>(context.Resolve<IServiceProvider>())).As<IVault>());

        container.Resolve<IVault>().Open();

        Assert.Equal(["asked"], container.Notes());
    }

    [Fact]
    public void A_class_without_a_guard_is_not_woven() => Assert.Single(typeof(Unguarded).GetConstructors());

    public class Vault : IVault
    {
        [UseGuard<Notes>]
        public string Open() => "gold";
    }

    public sealed class Heir : Vault;

    [Woven]
    public sealed class AskedToBeWoven : IVault
    {
        [UseGuard<Notes>]
        public string Open() => "gold";
    }

    public sealed class Inward : IVault
    {
        public string Open() => Unlock();

        [UseGuard<Notes>]
        public string Unlock() => "gold";
    }

    [Noted]
    public sealed class Secretive
    {
        public string Open() => Unlock();

        [UseGuard<Notes>]
        private string Unlock() => "gold";
    }

    [Protected]
    public sealed class ByComposite : IVault
    {
        public string Open() => "gold";
    }

    [Audited]
    public sealed class ByMandatoryMarker : IVault
    {
        public string Open() => "gold";
    }

    [Noted]
    public sealed class Unguarded
    {
        public string Open() => "gold";
    }

    private sealed class Notes(Journal journal) : IGuard, IMethodInterceptor
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context)
        {
            journal.Add("asked");
            return new(true);
        }

        public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            journal.Add("asked");
            return call.ProceedAsync();
        }
    }

    [AttributeUsage(AttributeTargets.Class)]
    private sealed class ProtectedAttribute : CompositeAttribute
    {
        public override IEnumerable<Attribute> Expand()
        {
            yield return new UseGuardAttribute<Notes>();
        }
    }

    [AttributeUsage(AttributeTargets.Class)]
    private sealed class AuditedAttribute : MarkerAttribute
    {
        protected override void Configure(MarkerContext context)
        {
            context.IsMandatory = true;
            context.Use<Notes>();
        }
    }
}
