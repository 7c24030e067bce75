using Microsoft.Extensions.Logging;

namespace Interception.Tests;

public class ProblemTests
{
    public interface IRunner
    {
        int Run();
    }

    [Noted]
    public interface ITag;

    [Theory]
    [InlineData("NotVirtual()", "INT001", "the method is not virtual, so the build step has not run")]
    [InlineData("Parse(ReadOnlySpan<char>)", "INT002", "Take ReadOnlyMemory<char>, or put [NoIntercept] on the method.")]
    [InlineData("Slot()", "INT002", "cannot return a reference")]
    [InlineData("AnyStruct<T>(T)", "INT002", "allows ref struct")]
    [InlineData("Pause()", "INT002", "cannot wait for a YieldAwaitable")]
    [InlineData("FireAndForget()", "INT003", "Return Task")]
    [InlineData("Static()", "INT004", "Make it an instance method, or take the marker off.")]
    [InlineData("Private()", "INT004", "a private method")]
    [InlineData("Property", "INT004", "Move the marker to a method or an accessor")]
    [InlineData("TryAsync(out int)", "INT005", "too late to set 'value'")]
    [InlineData("Refused()", "INT008", "it is Tuesday")]
    [InlineData("Idle()", "INT008", "names nothing to run")]
    public void Each_marker_that_cannot_hold_is_named_in_one_exception(string member, string id, string words)
    {
        var problems = Containers.Problems(builder => builder.RegisterType<Faulty>());

        var problem = Assert.Single(problems, problem => problem.Member == $"Interception.Tests.ProblemTests.Faulty.{member}");
        Assert.Equal(id, problem.Id);
        Assert.Contains(words, problem.ToString());
        Assert.Equal(12, problems.Count);
    }

    [Fact]
    public void The_message_lists_the_problems_of_all_classes()
    {
        var error = Assert.Throws<InterceptionException>(() => Containers.Build(builder => builder.RegisterTypes(typeof(Sealed), typeof(Partly))));

        Assert.StartsWith("Interception found 2 problems.", error.Message);
        Assert.Contains(
            """
            INT002  Interception.Tests.ProblemTests.Partly.Parse(ReadOnlySpan<char>)
              [Noted] on the class cannot run here: a proxy cannot pass a ref struct.
              Take ReadOnlyMemory<char>, or put [NoIntercept] on the method.
            """.ReplaceLineEndings(),
            error.Message);
        Assert.Contains("INT001  Interception.Tests.ProblemTests.Sealed.Run()", error.Message);
    }

    [Fact]
    public void Nothing_starts_in_a_container_that_has_a_problem()
    {
        var started = false;

        Containers.Problems(builder =>
        {
            builder.Register(_ => started = true).AutoActivate();
            builder.RegisterType<Sealed>();
        });

        Assert.False(started);
    }

    [Fact]
    public async Task Warn_logs_the_problem_and_intercepts_the_rest()
    {
        using var container = Containers.With<Partly>(options => options.OnProblem = ProblemAction.Warn);
        var service = container.Resolve<Partly>();

        Assert.Equal(3, await service.Parse("ab") + service.Run());
        Assert.Equal(["Run"], container.Notes());
        Assert.StartsWith("INT002", Assert.Single(container.Logs(), entry => entry.Level == LogLevel.Warning).Message);
    }

    [Fact]
    public void A_factorys_real_class_is_reported_at_each_resolve_in_the_same_words()
    {
        using var container = Containers.Build(builder => builder.Register<IRunner>(_ => new Partly()));

        for (var i = 0; i < 2; i++)
        {
            var error = Assert.ThrowsAny<Exception>(container.Resolve<IRunner>).GetBaseException();
            Assert.Equal(Containers.ProblemOf<Partly>().ToString(), Assert.IsType<InterceptionException>(error).Problems.Single().ToString());
        }
    }

    [Fact]
    public void A_child_scopes_registration_is_reported_when_the_scope_opens()
    {
        using var container = Containers.Build(_ => { });

        Assert.Equal("INT001", Assert.Throws<InterceptionException>(() => container.BeginLifetimeScope(builder => builder.RegisterType<Sealed>())).Problems.Single().Id);
    }

    [Fact]
    public void An_open_generic_is_reported_at_build() =>
        Assert.Equal("INT001", Containers.Problems(builder => builder.RegisterGeneric(typeof(Generic<>))).Single().Id);

    [Fact]
    public void A_provided_instance_whose_state_a_proxy_would_hide_is_refused()
    {
        var problem = Containers.Problems(builder => builder.RegisterInstance(new Stateful())).Single();

        Assert.Equal("INT009", problem.Id);
        Assert.Contains("the non-virtual Count would read or write the proxy's empty state", problem.Cause);
    }

    [Fact]
    public void A_marked_method_that_no_exposed_type_has_is_refused() =>
        Assert.Equal("INT010", Containers.Problems(builder => builder.RegisterInstance(new Inward()).As<IRunner>()).Single().Id);

    [Fact]
    public void A_class_marker_that_covers_no_method_is_refused() =>
        Assert.Contains("Put the marker on ExecuteAsync(CancellationToken)", Containers.ProblemOf<Worker>().Fix);

    [Fact]
    public void A_marker_on_a_class_or_an_interface_with_no_method_is_refused() =>
        Assert.Equal(["INT010", "INT010"], Containers.Problems(builder => builder.RegisterTypes(typeof(Items), typeof(Tagged))).Select(problem => problem.Id));

    [Fact]
    public void A_factorys_class_that_reads_its_peers_fields_is_refused() =>
        Assert.Contains("Plus reaches into another instance", Containers.Problems(builder => builder.Register(_ => new Money(5))).Single().Cause);

    [Noted]
    public class Items : List<int>;

    public class Tagged : ITag
    {
        public virtual int Run() => 1;
    }

    [Noted]
    public class Money(int amount)
    {
        private readonly int _amount = amount;

        public virtual int Plus(Money other) => _amount + other._amount;
    }

    [Noted]
    public class Faulty
    {
        private int _slot;

        [Noted]
        public int Property { get; set; }

        [Noted]
        public static void Static() => GC.KeepAlive(null);

        public void NotVirtual() => GC.KeepAlive(this);
        public virtual Task<int> Parse(ReadOnlySpan<char> text) => Task.FromResult(text.Length);
        public virtual ref int Slot() => ref _slot;
        public virtual int AnyStruct<T>(T value) where T : allows ref struct => 0;
        public virtual System.Runtime.CompilerServices.YieldAwaitable Pause() => Task.Yield();
        public virtual async void FireAndForget() => await Task.Yield();
        public virtual Task<int> TryAsync(out int value) => Task.FromResult(value = 1);

        [Fussy(Refuses = true)]
        public virtual void Refused() => GC.KeepAlive(this);

        [Fussy]
        public virtual void Idle() => GC.KeepAlive(this);

        [Noted]
        private void Private() => GC.KeepAlive(this);
    }

    [Noted]
    public sealed class Sealed
    {
        public int Run() => 1;
    }

    [Noted]
    public class Generic<T>
    {
        public T Echo(T value) => value;
    }

    [Noted]
    public class Partly : IRunner
    {
        public virtual int Run() => 1;
        public virtual Task<int> Parse(ReadOnlySpan<char> text) => Task.FromResult(text.Length);
    }

    [Noted]
    public class Stateful
    {
        public int Count { get; private set; }

        public virtual int Run() => ++Count;
    }

    public class Inward : IRunner
    {
        public int Run() => Step();

        [Noted]
        protected virtual int Step() => 1;
    }

    [CatchError]
    public class Worker : Microsoft.Extensions.Hosting.BackgroundService
    {
        protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.CompletedTask;
    }

    [AttributeUsage(AttributeTargets.Method)]
    private sealed class FussyAttribute : MarkerAttribute
    {
        public bool Refuses { get; set; }

        protected override void Configure(MarkerContext context)
        {
            if (Refuses)
            {
                context.Refuse("it is Tuesday", "Come back tomorrow.");
            }
        }
    }
}
