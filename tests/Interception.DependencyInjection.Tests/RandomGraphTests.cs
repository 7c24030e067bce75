using CsCheck;

namespace Interception.Tests;

/// <summary>Random registrations behave alike with and without markers: the same objects, order, errors and disposal.</summary>
public class RandomGraphTests
{
    private static readonly Type[] Services = [typeof(INode<byte>), typeof(INode<int>), typeof(INode<long>)];

    private static readonly Gen<Entry> AnyEntry = Gen.Select(
        Gen.Int[0, Services.Length - 1],
        Gen.Enum<Way>(),
        Gen.Enum<ServiceLifetime>(),
        Gen.OneOfConst<object?>(null, null, "key"),
        (level, way, lifetime, key) => new Entry(level, way, lifetime, key));

    public enum Way
    {
        Open,
        Closed,
        Factory,
        Instance,
    }

    public interface INode
    {
        string Describe();
    }

    public interface INode<T> : INode;

    [Fact]
    public void Markers_change_nothing_but_run_on_each_call()
    {
        const int Graphs = 300;
        var withCalls = 0;

        AnyEntry.List[1, 8].Select(Gen.Bool).Sample(
            (entries, validates) =>
            {
                var plain = Run(entries, validates, isMarked: false);
                var marked = Run(entries, validates, isMarked: true);

                Assert.Equal(plain, marked.Where(note => note != "marker"));
                Assert.Equal(plain.Count(note => note == "called"), marked.Count(note => note == "marker"));
                withCalls += plain.Contains("called") ? 1 : 0;
            },
            seed: "0000000000001",
            iter: Graphs,
            threads: 1);

        // A graph that fails to build makes no call, and compares only the error.
        Assert.InRange(withCalls, Graphs / 4, Graphs);
    }

    private static string[] Run(List<Entry> entries, bool validates, bool isMarked)
    {
        var journal = new Journal();
        var services = new ServiceCollection().AddSingleton(journal);
        entries.ForEach(entry => services.Add(Describe(entry, journal)));
        var options = new ServiceProviderOptions { ValidateOnBuild = validates, ValidateScopes = validates };
        try
        {
            using var provider = services.BuildInterceptedProvider(isMarked ? Mark : null, options);
            UseAll(provider, journal);
            UseAll(provider, journal);
        }
        catch (Exception error) when (error is InvalidOperationException or AggregateException)
        {
            journal.Add(error.GetType().Name);
        }

        return journal.Entries;
    }

    private static void Mark(InterceptionOptions options) => options.ForClassesAssignableTo<INode>().Append(new NotedAttribute("marker"));

    private static void UseAll(ServiceProvider provider, Journal journal)
    {
        using var scope = provider.CreateScope();
        foreach (var service in Services)
        {
            var nodes = scope.ServiceProvider.GetServices(service).Concat(scope.ServiceProvider.GetKeyedServices(service, "key"));
            journal.Add(string.Join(' ', nodes.Append(scope.ServiceProvider.GetService(service)).Select(node => ((INode)node)?.Describe())));
        }
    }

    // A node takes the service of the level below, if there is one and it is registered.
    private static ServiceDescriptor Describe(Entry entry, Journal journal)
    {
        var service = Services[entry.Level];
        Type[] arguments = [service.GenericTypeArguments[0], entry.Level == 0 ? typeof(INode<char>) : Services[entry.Level - 1]];
        var open = typeof(Node<,>).MakeGenericType(arguments);
        return entry.Way switch
        {
            Way.Open => new(service, entry.Key, open, entry.Lifetime),
            Way.Closed => new(service, entry.Key, typeof(ClosedNode<,>).MakeGenericType(arguments), entry.Lifetime),
            Way.Instance => new(service, entry.Key, Activator.CreateInstance(open, journal)),
            _ => new(service, entry.Key, (scope, _) => ActivatorUtilities.CreateInstance(scope, open), entry.Lifetime),
        };
    }

    public class Node<T, TNeeded> : INode<T>, IDisposable
        where TNeeded : class, INode
    {
        private readonly Journal _journal;
        private readonly TNeeded _needed;
        private readonly int _id;

        public Node(Journal journal)
        {
            _journal = journal;
            _id = journal.Entries.Count(note => note == "made");
            journal.Add("made");
        }

        public Node(Journal journal, TNeeded needed)
            : this(journal) => _needed = needed;

        public virtual string Describe()
        {
            _journal.Add("called");
            return $"{_id}({_needed?.Describe()})";
        }

        public virtual void Dispose()
        {
            _journal.Add($"disposed {_id}");
            GC.SuppressFinalize(this);
        }
    }

    public sealed class ClosedNode<T, TNeeded>(Journal journal, TNeeded needed) : Node<T, TNeeded>(journal, needed)
        where TNeeded : class, INode;

    private sealed record Entry(int Level, Way Way, ServiceLifetime Lifetime, object? Key);
}
