using System.ComponentModel.DataAnnotations;
using System.Globalization;
using Castle.DynamicProxy;

namespace Interception.Tests;

/// <summary>Arguments that stay with the caller: <c>ref</c>, <c>out</c> and ref structs.</summary>
public class CallerVariableTests
{
    private static readonly AroundAttribute Slow = new(async call =>
    {
        await Task.Yield();
        return await call.ProceedAsync();
    });

    private static readonly AroundAttribute Moves = new(call =>
        Task.Factory.StartNew(call.ProceedAsync, default, TaskCreationOptions.LongRunning, TaskScheduler.Default).Unwrap());

    private static readonly Dictionary<string, MarkerAttribute[]> Steps = new()
    {
        ["none that awaits"] = [new CatchErrorAttribute(), new LogAttribute { Arguments = true }, new TraceAttribute(), new ValidateAttribute()],
        ["one that awaits"] = [Slow],
        ["Castle's"] = [new CastleInterceptorAttribute<StandardInterceptor>()],
    };

    public static TheoryData<ProxyKind> Kinds => [ProxyKind.Subclass, ProxyKind.Forwarding];

    [Theory]
    [InlineData("none that awaits", ProxyKind.Subclass)]
    [InlineData("none that awaits", ProxyKind.Forwarding)]
    [InlineData("one that awaits", ProxyKind.Subclass)]
    [InlineData("Castle's", ProxyKind.Subclass)]
    public void Threads_that_share_a_variable_lose_no_update(string steps, ProxyKind kind)
    {
        using var container = Scripted.Container<Counter, Counter>(kind, Steps[steps]);
        var counter = container.Resolve<Counter>();
        var shared = new int[1];

        RunAtOnce(() => Repeat(2000, () => counter.Add(ref shared[0], 1)));

        Assert.Equal(4 * 2000, shared[0]);
    }

    [Fact]
    public void Two_parameters_can_be_one_variable()
    {
        var number = 1;

        Assert.Equal(2, Scripted.Resolve<Counter>(Slow).IncrementAndRead(ref number, ref number));
    }

    [Fact]
    public void A_step_reads_and_replaces_the_variable_from_any_thread()
    {
        var doubles = new AroundAttribute(async call =>
        {
            await Task.Yield();
            call.Arguments.Set(0, call.Arguments.Get<int>(0) * 2);
            await call.ProceedAsync();
            await Task.Yield();
            call.Arguments.Set(0, call.Arguments.Get<int>(0) * 2);
            return null;
        });
        var number = 5;

        Scripted.Resolve<Counter>(doubles).Add(ref number, 1);

        Assert.Equal(22, number);
    }

    [Fact]
    public void A_call_that_is_moved_to_another_thread_still_sets_the_variable()
    {
        var number = 1;

        Scripted.Resolve<Counter>(Moves, Slow).Add(ref number, 2);

        Assert.Equal(3, number);
    }

    [Fact]
    public async Task A_call_that_proceeds_after_its_caller_has_left_does_not_touch_the_variable()
    {
        Call kept = null;
        var shared = new[] { 1 };
        Scripted.Resolve<Counter>(new AroundAttribute(call => Task.FromResult<object>((kept = call, 0).Item2))).Add(ref shared[0], 2);

        await kept.ProceedAsync();

        Assert.Equal((1, 3), (shared[0], kept.Arguments.Get<int>(0)));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Ref_structs_pass_by_value_and_by_reference(ProxyKind kind)
    {
        using var container = Scripted.Container<Parser, Parser>(kind, [Slow, .. Steps["none that awaits"]]);
        var parser = container.Resolve<Parser>();
        Span<char> buffer = stackalloc char[2];
        ReadOnlySpan<char> rest = "12,34";

        parser.TakeField(ref rest, out var field);
        parser.Copy(in field, buffer);

        Assert.Equal(("12", "34", 34, 'a'), (buffer.ToString(), rest.ToString(), parser.Parse(rest), parser.First<char>("abc")));
        Assert.Contains(container.Logs(), entry => entry.Message.Contains("text: ReadOnlySpan<char>", StringComparison.Ordinal));
    }

    [Fact]
    public void CatchError_works_on_a_parser()
    {
        var parser = Scripted.Resolve<Parser>(new CatchErrorAttribute());

        Assert.Equal((7, 0), (parser.Parse("7"), parser.Parse("seven")));
    }

    [Fact]
    public void Reading_a_ref_struct_is_an_error_that_names_it()
    {
        var parser = Scripted.Resolve<Parser>(new AroundAttribute(call => Task.FromResult(call.Arguments.First())));

        var error = Assert.Throws<InvalidOperationException>(() => parser.Parse("7"));

        Assert.StartsWith("Parameter 'text' of Interception.Tests.CallerVariableTests.Parser.Parse(ReadOnlySpan<char>) is a ReadOnlySpan<char>", error.Message);
    }

    [Fact]
    public void So_is_proceeding_with_one_on_another_thread() =>
        Assert.Contains("'text' is a ReadOnlySpan<char>", Assert.Throws<InvalidOperationException>(() => Scripted.Resolve<Parser>(Moves).Parse("7")).Message);

    [Fact]
    public void A_rule_that_skips_what_is_unsupported_leaves_ref_structs_alone()
    {
        using var container = TestContainer.With<Parser>(options => options.ForClassesAssignableTo<Parser>().Append(new NotedAttribute()).SkipUnsupported());

        Assert.Equal(7, container.Resolve<Parser>().Parse("7"));
        Assert.Empty(container.Notes());
    }

    [Theory]
    [InlineData(typeof(ForCastle), "cannot go into the array")]
    [InlineData(typeof(WithRule), "which no rule can read")]
    [InlineData(typeof(WithFallback), "a ref struct cannot be passed on")]
    public void A_marker_that_would_have_to_read_one_is_a_problem(Type type, string words) =>
        Assert.Contains(words, Assert.Single(TestContainer.Problems(services => services.RegisterType(type))).ToString());

    [Fact]
    public void Variables_survive_compacting_collections_and_late_calls_reach_none()
    {
        var late = new List<Call>();
        var collects = new AroundAttribute(async call =>
        {
            late.Add(call);
            await Task.Run(Compact);
            return await call.ProceedAsync();
        });
        var parser = Scripted.Resolve<Parser>(collects);

        for (var i = 0; i < 20; i++)
        {
            GC.KeepAlive(new byte[1000]);
            var (words, letters) = (new[] { "" }, $"word{i}".ToCharArray());
            parser.Join(letters, ref words[0]);
            Assert.Equal($"word{i}", words[0]);
        }

        Compact();
        Assert.All(late, call => Assert.IsType<InvalidOperationException>(call.ProceedAsync().Exception?.InnerException));
        Assert.Equal("word19", late[^1].Arguments.Get<string>(1));
    }

    private static void Compact() => GC.Collect(1, GCCollectionMode.Forced, blocking: true, compacting: true);

    private static void Repeat(int times, Action action) => Enumerable.Range(0, times).ToList().ForEach(_ => action());

    private static void RunAtOnce(Action action)
    {
        var threads = Enumerable.Range(0, 4).Select(_ => new Thread(() => action())).ToList();
        threads.ForEach(thread => thread.Start());
        threads.ForEach(thread => thread.Join());
    }

    public class Counter
    {
        public virtual void Add(ref int total, [Pipe<Unchanged>] int amount)
        {
            Thread.Yield();
            Interlocked.Add(ref total, amount);
        }

        public virtual int IncrementAndRead(ref int first, ref int second)
        {
            first++;
            return second;
        }
    }

    public class Parser
    {
        public virtual int Parse(ReadOnlySpan<char> text) => int.Parse(text, CultureInfo.InvariantCulture);

        public virtual T First<T>(ReadOnlySpan<T> items) => items[0];

        public virtual void Copy(in ReadOnlySpan<char> source, Span<char> target) => source.CopyTo(target);

        public virtual void TakeField(ref ReadOnlySpan<char> rest, out ReadOnlySpan<char> field)
        {
            field = rest[..rest.IndexOf(',')];
            rest = rest[(field.Length + 1)..];
        }

        public virtual void Join(Span<char> letters, ref string word)
        {
            Compact();
            word = letters.ToString();
        }
    }

    public class ForCastle
    {
        [CastleInterceptor<StandardInterceptor>]
        public virtual int Count(Span<int> items) => items.Length;
    }

    public class WithRule
    {
        [Validate]
        public virtual int Count([MinLength(1)] Span<int> items) => items.Length;
    }

    public class WithFallback
    {
        [CatchError(Fallback = nameof(Guess))]
        public virtual int Count(Span<int> items) => items.Length;

        public int Guess(Span<int> items) => items.Length;
    }

    private sealed class Unchanged : IPipe<int>
    {
        public ValueTask<int> TransformAsync(int value, PipeContext context) => new(value);
    }
}
