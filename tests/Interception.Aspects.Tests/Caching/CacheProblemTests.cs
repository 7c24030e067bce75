using System.Runtime.CompilerServices;
using Interception.Caching;

namespace Interception.Aspects.Tests.Caching;

public abstract class CacheProblemTests(ContainerKind kind) : WithCache(kind)
{
    [Theory]
    [InlineData("Void", "the method returns no value")]
    [InlineData("Stream", "the method returns a stream")]
    [InlineData("Iterator", "the method returns a stream")]
    [InlineData("Out", "the ref or out parameter 'value'")]
    [InlineData("Span", "the parameter 'text' is a ref struct")]
    [InlineData("Predicate", "the parameter 'test' has no faithful key: Func<Int32, Boolean> is a delegate")]
    [InlineData("Anything", "Object does not show what it contains")]
    [InlineData("Query", "its result cannot be stored whole: IQueryable<Int32> is a query that has not run")]
    [InlineData("NoTime", "Seconds is 0")]
    [InlineData("NoWait", "WaitSeconds is 0")]
    [InlineData("Typo", "the tag \"product:{Id}\" names no parameter with 'Id'")]
    [InlineData("TagLeftOut", "a tag names the parameter 'id', which is not in the key")]
    [InlineData("Both", "the method has [Evict]")]
    [InlineData("EvictTypo", "names no parameter with 'key'")]
    [InlineData("EvictProperty", "names no property of Upload with 'Id'")]
    [InlineData("EvictWhole", "takes 'upload', and Upload is not a string")]
    [InlineData("EvictBrace", "has a brace that nothing matches")]
    [InlineData("EvictEmpty", "a tag is empty")]
    [InlineData("EvictNothing", "it names no tag")]
    [InlineData("NoGuard", "neither a guard nor a marker")]
    public void Method_that_the_marker_does_not_fit_is_a_problem(string method, string cause) => AssertRefused<Misfits>(method, cause);

    [Theory]
    [InlineData("Service", "IClock does not show what it contains")]
    [InlineData("Buffer", "Two is an inline buffer")]
    [InlineData("Endless", "is nested too deeply")]
    [InlineData("Files", "Stream, in Upload.Content, is disposable")]
    [InlineData("Framework", "Lazy<Int32> is not among the framework's types that the cache can copy")]
    public void Type_that_cannot_be_copied_and_has_no_serializer_is_a_problem(string method, string cause) =>
        AssertRefused<Uncopied>(method, cause);

    [Fact]
    public async Task Rule_that_skips_what_is_unsupported_starts_with_a_type_that_cannot_be_copied()
    {
        await using var app = Build(
            services => services.AddSingleton<Plain>().AddHybridCache(),
            options => options.ForClassesAssignableTo<Plain>().Append(new CacheAttribute()).SkipUnsupported());

        Assert.Equal((1, 2), (app.Get<Plain>().Next().Value, app.Get<Plain>().Next().Value));
    }

    [Fact]
    public void Missing_HybridCache_is_a_problem()
    {
        var problems = Problems(services => services.AddSingleton<Prices>());

        Assert.All(problems, problem => Assert.Contains("AddHybridCache()", problem.Fix, StringComparison.Ordinal));
        Assert.Contains("[Cache]", string.Concat(problems), StringComparison.Ordinal);
        Assert.Contains("[Evict]", string.Concat(problems), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Application_that_starts_in_spite_of_a_missing_HybridCache_runs_its_methods()
    {
        await using var app = Build(services => services.AddSingleton<Prices>(), options => options.OnProblem = ProblemAction.Warn);

        await app.Get<Prices>().ChangeAsync(1);

        Assert.Equal((10, 20), (await app.Get<Prices>().GetAsync(1, 10), await app.Get<Prices>().GetAsync(1, 20)));
    }

    [Fact]
    public void Class_with_both_markers_is_a_problem()
    {
        var problem = Assert.Single(Problems(services => services.AddSingleton<Undecided>().AddHybridCache()));

        Assert.Contains("the class has [Evict] too", problem.Cause, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Cache_on_a_class_leaves_out_what_it_does_not_fit_and_the_plan_says_why()
    {
        await using var app = Host<Reader>();
        var reader = app.Get<Reader>();
        int[] CallAll() => [reader.Read(), reader.Items().Single(), reader.Length("a"), reader.TryRead(out var value) ? value : 0, reader.Save()];

        Assert.Equal([1, 2, 3, 4, 5], CallAll());
        reader.Ping();
        Assert.Equal([1, 7, 8, 9, 10], CallAll());
        Assert.Contains("left out because the method returns no value", app.Get<InterceptionPlan>().ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Evict_on_a_class_leaves_out_the_cached_methods()
    {
        await using var app = Host<Writer>();
        var writer = app.Get<Writer>();

        Assert.Equal([1, 1, 2, 3], [writer.Read(), writer.Read(), writer.Save(), writer.Read()]);
    }

    private void AssertRefused<TService>(string method, string cause)
        where TService : class
    {
        var problems = Problems(services => services.AddSingleton<TService>().AddHybridCache());

        var problem = Assert.Single(problems, problem => problem.Member.Contains($".{method}(", StringComparison.Ordinal));
        Assert.Equal("INT008", problem.Id);
        Assert.Contains(cause, problem.Cause, StringComparison.Ordinal);
    }

    public interface IClock;

    public sealed record Upload(Stream Content);

    public sealed record Growing<T>(Growing<List<T>>? Next);

    [InlineArray(2)]
    public struct Two
    {
        private int _first;
    }

    public abstract class Source
    {
        [Cache]
        public IEnumerable<int> Iterator()
        {
            yield return 1;
        }
    }

    public class Misfits : Source
    {
        [Cache] public Task Void() => Task.CompletedTask;
        [Cache] public IAsyncEnumerable<int> Stream() => AsyncEnumerable.Empty<int>();
        [Cache] public int Out(out int value) => value = 0;
        [Cache] public int Span(ReadOnlySpan<char> text) => 0;
        [Cache] public int Predicate(Func<int, bool> test) => 0;
        [Cache] public int Anything(object value) => 0;
        [Cache] public IQueryable<int>? Query() => null;
        [Cache(Seconds = 0)] public int NoTime() => 0;
        [Cache(WaitSeconds = 0)] public int NoWait() => 0;
        [Cache(Tags = ["product:{Id}"])] public int Typo(int id) => 0;
        [Cache(Tags = ["product:{id}"])] public int TagLeftOut([NotInKey] int id) => 0;
        [Cache, Evict("all")] public int Both() => 0;
        [Evict("product:{key}")] public int EvictTypo(int id) => 0;
        [Evict("upload:{upload.Id}")] public int EvictProperty(Upload upload) => 0;
        [Evict("upload:{upload}")] public int EvictWhole(Upload upload) => 0;
        [Evict("product:{id")] public int EvictBrace(int id) => 0;
        [Evict(" ")] public int EvictEmpty() => 0;
        [Evict] public int EvictNothing() => 0;
        [Cache(SkipInnerGuards = [typeof(string)])] public int NoGuard() => 0;
    }

    public class Uncopied
    {
        [Cache] public int Service(IClock clock) => 0;
        [Cache] public int Buffer(Two two) => 0;
        [Cache] public int Endless(Growing<int> growing) => 0;
        [Cache] public Task<IReadOnlyList<Upload>>? Files() => null;
        [Cache] public Lazy<int>? Framework() => null;
    }

    [Woven]
    public class Plain
    {
        private int _runs;

        public Lazy<int> Next() => new(++_runs);
    }

    [Cache, Evict("all")]
    public class Undecided
    {
        public int Read() => 0;
    }

    [Cache]
    public class Reader
    {
        private int _runs;

        public int Read() => ++_runs;

        public void Ping() => ++_runs;

        public int Length(ReadOnlySpan<char> text) => ++_runs;

        public bool TryRead(out int value) => (value = ++_runs) > 0;

        [Evict("other")]
        public int Save() => ++_runs;

        public IEnumerable<int> Items()
        {
            yield return ++_runs;
        }
    }

    [Evict("all")]
    public class Writer
    {
        private int _runs;

        [Cache(Tags = ["all"])]
        public int Read() => ++_runs;

        public int Save() => ++_runs;
    }

    public sealed class OnAutofac() : CacheProblemTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : CacheProblemTests(ContainerKind.Microsoft);
}
