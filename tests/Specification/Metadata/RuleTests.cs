using System.ComponentModel;

namespace Interception.Tests;

public class RuleTests
{
    public delegate Orders MakeOrders();

    public interface IRepository<T>
    {
        T? Find();
    }

    [Theory]
    [InlineData("Interception.**.Ord*", true)]
    [InlineData("**/RuleTests/*", true)]
    [InlineData("Interception.Tests.RuleTests.Orders", true)]
    [InlineData("Interception.*.Orders", false)]
    public void A_glob_selects_classes_by_name(string glob, bool matches)
    {
        using var container = TestContainer.With<Orders>(options => options.ForClasses(glob).Append(new NotedAttribute()));

        container.Resolve<Orders>().Find();

        Assert.Equal(matches ? ["Find"] : [], container.Notes());
    }

    public class Notifier
    {
        public virtual async void Send() => await Task.Yield();
    }

    [Fact]
    public void A_problem_names_a_rule_once_for_all_its_markers()
    {
        var problem = TestContainer.ProblemOf<Notifier>(options => options.ForClasses("**.Notifier").Append(new TraceAttribute(), new LogAttribute()));

        Assert.Contains("  [Trace] and [Log] from the rule ForClasses(\"**.Notifier\") cannot run here", problem.ToString());
    }

    [Fact]
    public void Assignable_takes_an_open_generic()
    {
        using var container = TestContainer.With<Orders>(options => options.ForClassesAssignableTo(typeof(IRepository<>)).Append(new NotedAttribute()));

        container.Resolve<Orders>().Find();

        Assert.Equal(["Find"], container.Notes());
    }

    [Fact]
    public void A_packaged_rule_sees_what_earlier_rules_appended_and_computes_its_attribute()
    {
        using var container = TestContainer.With<Orders>(options =>
        {
            options.ForMethods(method => method.Name == "Find").Append(new DescriptionAttribute("reads"));
            options.Add(new NoteDescribedMethods());
        });
        var orders = container.Resolve<Orders>();

        orders.Find();
        orders.Save();

        Assert.Equal(["Orders.Find reads"], container.Notes());
    }

    [Fact]
    public void A_third_party_class_is_intercepted_behind_its_interface_when_a_rule_names_it()
    {
        using var container = TestContainer.Build(
            builder => builder.RegisterInstance(new Progress<int>()).As<IProgress<int>>(),
            options => options.ForClassesAssignableTo<Progress<int>>().Append(new NotedAttribute()));

        container.Resolve<IProgress<int>>().Report(1);

        Assert.Equal(["Report"], container.Notes());
    }

    [Fact]
    public void A_broad_rule_leaves_interceptors_handlers_and_framework_classes_alone_and_the_plan_says_so()
    {
        using var container = TestContainer.Build(
            builder => builder.RegisterTypes(typeof(Orders), typeof(Handler), typeof(Interceptor), typeof(Random)),
            options => options.ForClasses(c => c.Type.Namespace != typeof(Journal).Namespace).Append(new InterceptWithAttribute<Interceptor>()));

        Assert.Equal(typeof(Orders), Assert.Single(container.Resolve<InterceptionPlan>().Services, service => service.Proxy != ProxyKind.None).Type);
        Assert.Equal(Mode.IsWoven, container.Resolve<Orders>().GetType() == typeof(Orders));
        Assert.All([typeof(Handler), typeof(Interceptor), typeof(Random)], type => Assert.IsType(type, container.Resolve(type)));
        Assert.Contains("leaves infrastructure alone", container.Resolve<InterceptionPlan>().Services.Single(service => service.Type == typeof(Random)).Notes.Single());
    }

    [Fact]
    public void A_matched_method_that_cannot_be_intercepted_is_a_problem_unless_it_is_skipped_knowingly()
    {
        var problem = TestContainer.ProblemOf<Parser>(options => options.ForClasses("**.Parser").Append(new NotedAttribute()));
        using var container = TestContainer.With<Parser>(options => options.ForClasses("**.Parser").Append(new NotedAttribute()).SkipUnsupported());

        container.Resolve<Parser>().Save();

        Assert.Equal(("INT002", "Take ReadOnlyMemory<char>, or add SkipUnsupported() to the rule."), (problem.Id, problem.Fix));
        Assert.Equal(["Save"], container.Notes());
        Assert.Contains("is left out because a proxy cannot pass a ref struct", container.Resolve<InterceptionPlan>().ToString());
    }

#if !MICROSOFT
    [Fact]
    public void A_rule_does_not_take_a_delegate_factory()
    {
        using var container = TestContainer.With<Orders>(options => options.ForClasses("**.RuleTests.*").Append(new NotedAttribute()));

        container.Resolve<MakeOrders>()().Save();

        Assert.Equal(["Save"], container.Notes());
    }
#endif

    [Fact]
    public void A_rule_can_append_NoIntercept()
    {
        using var container = TestContainer.With<Marked>(options => options.ForMethods(method => method.Name == "Save").Append(new NoInterceptAttribute()));
        var service = container.Resolve<Marked>();

        service.Save();
        service.Find();

        Assert.Equal(["Find"], container.Notes());
    }

    [Fact]
    public void A_rule_that_throws_is_a_problem_that_names_it() =>
        Assert.Contains(
            "while running the rule ForClasses(c => c.Name == \"Orders\" && c.Name[99] == 'x')",
            TestContainer.ProblemOf<Orders>(options => options.ForClasses(c => c.Name == "Orders" && c.Name[99] == 'x').Append(new NotedAttribute())).Cause);

    [Fact]
    public void Rules_belong_to_their_container()
    {
        using var first = TestContainer.With<Orders>(options => options.ForClassesAssignableTo<Orders>().Append(new NotedAttribute("first")));
        using var second = TestContainer.With<Orders>(options => options.ForClassesAssignableTo<Orders>().Append(new NotedAttribute("second")));

        first.Resolve<Orders>().Save();
        second.Resolve<Orders>().Save();

        Assert.Equal(["first", "second"], [.. first.Notes(), .. second.Notes()]);
    }

    public class Orders : IRepository<string>
    {
        public virtual string? Find() => null;
        public virtual void Save() => GC.KeepAlive(this);
    }

    [Noted]
    public class Marked : Orders;

    public class Parser : Orders
    {
        public virtual Task<int> Parse(ReadOnlySpan<char> text) => Task.FromResult(text.Length);
    }

    public class Handler : IErrorHandler
    {
        public virtual ValueTask HandleAsync(ErrorContext context) => default;
    }

    public class Interceptor : IMethodInterceptor
    {
        public virtual ValueTask<T> InterceptAsync<T>(Invocation<T> call) => call.ProceedAsync();
    }

    private sealed class NoteDescribedMethods : IRuleSet
    {
        public void Configure(InterceptionOptions options) => options
            .ForMethods(method => method.Metadata.Has<DescriptionAttribute>())
            .Append(method => new NotedAttribute($"{method.Class.Name}.{method.Name} {method.Metadata.Get<DescriptionAttribute>()!.Description}"));
    }
}
