namespace Interception.Tests;

/// <summary>A class whose code reaches into another instance would find a forwarding proxy empty.</summary>
public class OtherInstanceTests
{
    [Theory]
    [InlineData(typeof(InLambda), "Sum")]
    [InlineData(typeof(InAsyncMethod), "ReadAsync")]
    [InlineData(typeof(ThroughPrivateProperty), "Read")]
    [InlineData(typeof(ThroughOutVariable), "Read")]
    [InlineData(typeof(ThroughCondition), "Read")]
    [InlineData(typeof(InNestedClass), "Read")]
    [InlineData(typeof(Writing<int>), "CopyTo")]
    [InlineData(typeof(ThroughObject), "Pay")]
    [InlineData(typeof(Copying), "the constructor")]
    public void Such_a_class_is_refused(Type type, string method)
    {
        var problem = Assert.Single(Containers.Problems(builder => builder.RegisterInstance(Activator.CreateInstance(type)).As(type)));

        Assert.Equal("INT009", problem.Id);
        Assert.Contains($"and {method} reaches into another instance", problem.Cause, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Its_own_fields_and_those_of_an_object_that_it_has_just_made_are_fine()
    {
        var real = await Careful.CreateAsync();
        using var container = Containers.Build(builder => builder.RegisterInstance(real));

        Assert.Equal([12, 13], await container.Resolve<Careful>().RunAsync(1).ToListAsync());
        Assert.Equal(["RunAsync"], container.Notes());
    }

    [Fact]
    public void So_are_callbacks_helpers_and_clones_in_a_class_that_is_handed_no_other_instance()
    {
        using var container = Containers.Build(builder => builder.Register(_ => new SelfContained()));

        Assert.Equal(7, container.Resolve<SelfContained>().Read());
    }

    public class SelfContained : Marked
    {
        private int _count = 5;

        public virtual int Read()
        {
            new CancellationToken(canceled: true).Register(static state => ((SelfContained)state).Step().Step(), this);
            ((SelfContained)MemberwiseClone())._count = 0;
            return _count;
        }

        private SelfContained Step()
        {
            _count++;
            return this;
        }
    }

    [Noted]
    public class Marked
    {
        public virtual void Run() => GC.KeepAlive(this);
    }

    public class InLambda : Marked
    {
        private readonly int _count = 5;

        public static int Sum(IEnumerable<InLambda> all) => all.Sum(other => other._count);
    }

    public class InAsyncMethod : Marked
    {
        private readonly int _count = 5;

        public virtual async Task<int> ReadAsync(InAsyncMethod other)
        {
            await Task.Yield();
            return other._count;
        }
    }

    public class ThroughPrivateProperty : Marked
    {
        private int Count { get; } = 5;

        public virtual int Read(ThroughPrivateProperty other) => other.Count;
    }

    public class ThroughOutVariable : Marked
    {
        private readonly int _count = 5;

        public virtual int Read(Queue<ThroughOutVariable> others) => others.TryPeek(out var other) ? other._count : 0;
    }

    public class ThroughCondition : Marked
    {
        private readonly int _count = 5;

        public virtual int Read(ThroughCondition other) => (other ?? this)._count;
    }

    public class InNestedClass : Marked
    {
        private readonly int _count = 5;

        public sealed class View(InNestedClass shown)
        {
            public int Read() => shown._count;
        }
    }

    public class Writing<T> : Marked
    {
        private T _value;

        public virtual void CopyTo(Writing<T> other) => other._value = _value;
    }

    public class ThroughObject : Marked
    {
        private int _balance;

        public virtual void Pay(object to) => ((ThroughObject)to).Credit();

        private int Credit() => ++_balance;
    }

    public class Copying() : Marked
    {
        private readonly int _count = 5;

        public Copying(Copying other)
            : this() => _count = other._count;
    }

    public class Careful
    {
        private readonly Lock _lock = new();
        private volatile int _step;
        private int _total;
        private string _name;

        public static async Task<Careful> CreateAsync()
        {
            var made = new Careful { _step = 1 };
            await Task.Yield();
            made.Add(10);
            return made;
        }

        [Noted]
        public virtual async IAsyncEnumerable<int> RunAsync(int more)
        {
            lock (_lock)
            {
                _total += more switch { 0 => 0, 1 => _step, 2 => 4, _ => 9 };
                _name ??= "careful";
            }

            await Task.Run(() => Add(more));
            yield return _total;
            yield return ++_total;
        }

        private void Add(int amount) => _total += amount;
    }
}
