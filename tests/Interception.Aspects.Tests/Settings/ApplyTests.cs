using System.Diagnostics.CodeAnalysis;
using Interception;
using Interception.Aspects.Tests.Settings;
using Interception.Aspects.Tests.Settings.Applied;

[assembly: Apply<BundleAttribute>("**.Settings.Applied.**.*Handler", Exclude = ["**.*EventHandler"])]
[assembly: Apply<BundleAttribute>("**.Settings.Applied.PlaceHandler")]
[assembly: Apply<InterceptWithAttribute<Counted>>("**.Settings.Applied.*Job")]
[assembly: Apply<UseGuardAttribute<Nobody>>("**.Settings.Applied.Admin*")]

namespace Interception.Aspects.Tests.Settings.Applied;

public abstract class ApplyTests(ContainerKind kind) : WithSettings(kind)
{
    [Theory]
    [InlineData(typeof(PlaceHandler), "bundled")]
    [InlineData(typeof(Orders.CancelHandler), "bundled")]
    [InlineData(typeof(GenericHandler<int>), "bundled")]
    [InlineData(typeof(HeirOfHandlerBase), "bundled")]
    [InlineData(typeof(WrittenHandler), "written")]
    [InlineData(typeof(NightJob), "counted")]
    [InlineData(typeof(PlacedEventHandler), "")]
    [InlineData(typeof(QuietHandler), "")]
    [InlineData(typeof(Helper), "")]
    public async Task Attribute_counts_once_on_each_matching_class_behind_what_is_written_there(Type type, string expected)
    {
        await using var app = Build(services => services.AddTransient(type));

        type.GetMethod("Run").Invoke(app.Services.GetRequiredService(type), null);

        Assert.Equal(expected, string.Join(' ', app.Notes));
        Assert.Empty(Warnings(app));
    }

    [Fact]
    public async Task Plan_and_metadata_show_it_and_settings_reach_it()
    {
        await using var app = Build(
            services => services.AddTransient<PlaceHandler>().AddTransient<HeirOfHandlerBase>(),
            options => options.Override<TagAttribute>("**.PlaceHandler", tag => tag.Text = "set"));

        app.Get<PlaceHandler>().Run();

        Assert.Equal(["set"], app.Notes);
        Assert.Contains("through [Bundle] applied to the class", app.Get<InterceptionPlan>().ToString());
        Assert.Contains("[Tag] through [Bundle] applied to BaseHandler", app.Get<InterceptionPlan>().ToString());
        Assert.True(app.Get<Reflector>().For(typeof(PlaceHandler)).Has<BundleAttribute>());
    }

    [Fact]
    public async Task Applied_guard_is_woven_and_so_holds_on_an_object_that_a_framework_constructs()
    {
        await using var app = Build(_ => { });

        Assert.Throws<GuardRefusedException>(ActivatorUtilities.CreateInstance<AdminPanel>(app.Services).Run);
    }

    [Fact]
    public void Proxy_Create_runs_it()
    {
        var journal = new Journal();

        Proxy.Create<PlaceHandler>(journal).Run();

        Assert.Equal(["bundled"], journal.Entries);
    }

    public sealed class OnAutofac() : ApplyTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : ApplyTests(ContainerKind.Microsoft);
}

public sealed class Counted : IMethodInterceptor
{
    public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        Journal.Of(call).Add("counted");
        return call.ProceedAsync();
    }
}

public sealed class PlaceHandler
{
    public int Run() => 1;
}

public static class Orders
{
    public sealed class CancelHandler
    {
        public int Run() => 1;
    }
}

public sealed class GenericHandler<T>
{
    public int Run() => 1;
}

public abstract class BaseHandler;

public sealed class HeirOfHandlerBase : BaseHandler
{
    public int Run() => 1;
}

[Tag]
public sealed class WrittenHandler
{
    public int Run() => 1;
}

[NoIntercept]
public sealed class QuietHandler
{
    public int Run() => 1;
}

[SuppressMessage("Naming", "CA1711", Justification = "Applications name their handlers of events so.")]
public sealed class PlacedEventHandler
{
    public int Run() => 1;
}

public sealed class Helper
{
    public int Run() => 1;
}

public abstract class Job
{
    public int Run() => 1;
}

public sealed class NightJob : Job;

[NoIntercept]
public sealed class AdminPanel
{
    public void Run()
    {
    }
}
