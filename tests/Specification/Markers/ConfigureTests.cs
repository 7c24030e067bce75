namespace Interception.Tests;

public class ConfigureTests
{
    public interface IPing
    {
        void Ping();
    }

    [AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
    public sealed class ResultsOnlyAttribute : MarkerAttribute
    {
        public bool Mandatory { get; set; }

        protected override void Configure(MarkerContext context)
        {
            context.IsMandatory = Mandatory;
            context.Use(new NotedAttribute());
            if (context.ResultType == typeof(NoResult))
            {
                context.Skip("it returns no result");
            }
        }
    }

    [AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
    public sealed class BoundaryAttribute : AspectAttribute
    {
        public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            Journal.Of(call).Add($"boundary {call.Method.Name}");
            await Task.Delay(1).ConfigureAwait(false);
            return await call.ProceedAsync();
        }

        protected override void Configure(MarkerContext context)
        {
            base.Configure(context);
            context.SkipSelfCalls();
        }
    }

    [AttributeUsage(AttributeTargets.Class)]
    public sealed class NeedsSettingAttribute : MarkerAttribute
    {
        protected override void Configure(MarkerContext context)
        {
            context.RefuseUnless(services => services.GetService(typeof(Setting)) is Setting { IsOn: true }, "the setting is off", "Turn it on.");
            context.Use(new NotedAttribute());
        }
    }

    public sealed class Setting(bool? isOn)
    {
        public bool IsOn => isOn ?? throw new IOException("It cannot be read.");
    }

    [ResultsOnly]
    public class Mixed
    {
        public virtual int Read() => 1;

        public virtual void Write()
        {
        }

        public virtual async void Fire() => await Task.Yield();
    }

    [ResultsOnly(Mandatory = true)]
    public class Strict
    {
        public virtual void Write()
        {
        }
    }

    [Boundary, Noted]
    public class Nested
    {
        public virtual int Outer() => Inner();

        public virtual int Inner() => Environment.CurrentManagedThreadId;

        public virtual async Task<int> OuterAsync(Nested other)
        {
            await Task.Yield();
            return Inner() + other.Inner();
        }
    }

    [NeedsSetting]
    public class Needy : IPing
    {
        public virtual void Ping()
        {
        }
    }

    [Fact]
    public void Skipped_method_runs_plain_and_the_plan_says_why()
    {
        using var container = TestContainer.With<Mixed>();

        container.Resolve<Mixed>().Read();
        container.Resolve<Mixed>().Write();

        Assert.Equal(["Read"], container.Notes());
        Assert.Matches(@"Write\(\) +-  \[ResultsOnly\] on the class is left out because it returns no result", $"{container.Resolve<InterceptionPlan>()}");
    }

    [Fact]
    public void Mandatory_marker_cannot_skip()
    {
        var problem = TestContainer.ProblemOf<Strict>(options => options.OnProblem = ProblemAction.Warn);

        Assert.Equal("INT008", problem.Id);
        Assert.Contains("it returns no result", $"{problem}");
    }

    [Fact]
    public void Boundary_marker_is_passed_by_self_calls_while_the_others_run()
    {
        using var container = TestContainer.With<Nested>();

        Assert.Equal(Environment.CurrentManagedThreadId, container.Resolve<Nested>().Outer());
        Assert.Equal(["boundary Outer", "Outer", "Inner"], container.Notes());
    }

    [Fact]
    public async Task Call_on_another_object_of_the_class_crosses_a_boundary()
    {
        using var container = TestContainer.With<Nested>();

        await container.Resolve<Nested>().OuterAsync(container.Resolve<Nested>());

        Assert.Equal(["boundary OuterAsync", "OuterAsync", "Inner", "boundary Inner", "Inner"], container.Notes());
    }

    [Theory]
    [InlineData(false, "the setting is off.")]
    [InlineData(null, "the setting is off (IOException: It cannot be read).")]
    public void Requirement_that_the_container_does_not_meet_stops_it(bool? isOn, string cause)
    {
        var problem = Assert.Single(TestContainer.Problems(services => Register(services, isOn).RegisterType<Needy>()));

        Assert.Equal("INT008", problem.Id);
        Assert.Contains($"[NeedsSetting] on the class cannot run here: {cause}", $"{problem}");
    }

    [Fact]
    public void Requirement_is_also_checked_for_a_class_that_turns_up_later()
    {
        using var container = TestContainer.Build(services => Register(services, isOn: false).Register<IPing>(_ => new Needy()));

        Assert.Contains("Turn it on.", $"{TestContainer.ResolveProblem<IPing>(container)}");
    }

    [Fact]
    public void Marker_runs_when_its_requirement_is_met()
    {
        using var container = TestContainer.Build(services => Register(services, isOn: true).RegisterType<Needy>());

        container.Resolve<Needy>().Ping();

        Assert.Equal(["Ping"], container.Notes());
    }

    private static TestServices Register(TestServices services, bool? isOn)
    {
        services.RegisterInstance(new Setting(isOn));
        return services;
    }
}
