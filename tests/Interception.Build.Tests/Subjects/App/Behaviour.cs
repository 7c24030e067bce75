using System.Linq.Expressions;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Serialization;
using System.Text.Json;
using Library;
using Library.Data;
using Library.Hiding;

namespace App;

/// <summary>Code that uses no container, and so must give the same results opened, woven and untouched.</summary>
public static class Behaviour
{
    public static object Hiding()
    {
        var child = new Child();
        return (child.Plain(), ((Parent)child).Plain(), child.Virtual(), ((Parent)child).Virtual(), new Grandchild().Plain());
    }

    public static object OverridesBehindHiddenMethods()
    {
        var value = 0;
        Parent parent = new Grandchild();
        return (parent.BehindOut(ref value), ((Child)parent).BehindOut(out value));
    }

    public static object InterfaceMaps()
    {
        IName[] names =
        [
            new Implicit(), new HidesImplicit(), new HidesAbstractImplicit(), new Explicit(), new ListsAgain(),
            new BelowAbstract(), new ListsBelowTheMiddle(), new InheritsLookalike(), new ForeignLookalike(), new ForeignListsAgain(),
        ];
        return string.Join(", ", names.Select(name => $"{name.Name()}/{name.Default()}"));
    }

    public static object HiddenMembersOfObject() => (new HidesObject().ToString(), $"{(object)new HidesObject()}", Equals(new HidesObject(), 1));

    public static async Task<string> BaseCalls()
    {
        var tile = new Tile();
        return string.Join(
            ", ", tile.Self(), tile.Base(), tile.BaseInLambda(), tile.BaseAsMethodGroup(), await tile.BaseInAsync(), new ForeignTile().Base());
    }

    public static object Records()
    {
        var money = new Money(1, "EUR");
        var (amount, _) = money with { Amount = 2 };
        return (money, amount, money == new Money(1, "EUR"), money.Equals(money with { Currency = "USD" }), new SubLabelled(1, 2));
    }

    public static object RecordOfItsOwnType() => (new Tree([new Tree([]), new Tree([])]).Count(), (new Tree([]) with { }).Count());

    public static object AwkwardSignatures() => Use(new Shapes<string>());

    public static object DataContracts()
    {
        using var stream = new MemoryStream();
        var serializer = new DataContractSerializer(typeof(Contract));
        serializer.WriteObject(stream, new Contract { Value = 1 });
        stream.Position = 0;
        return ((Contract)serializer.ReadObject(stream)).Value;
    }

    public static object Json() => (JsonSerializer.Serialize(new Redacted()), JsonSerializer.Deserialize<Money>("""{"Amount":3}"""));

    public static object Events()
    {
        var counter = NewCounter();
        counter.Listen();
        counter.Tick();
        counter.Ticked -= counter.Add;
        counter.Tick();
        counter.Ticked += counter.Add;
        counter.StopListening();
        counter.Tick();
        return counter.Total;
    }

    public static object DelegateEquality()
    {
        var counter = NewCounter();
        return (Counter.Bind(counter) == counter.Add, Counter.Bind(counter).Method, counter.BindEither(null, mine: true) == counter.Add);
    }

    public static object Nulls() => (
        Thrown(() => Counter.Bind(null)),
        Thrown(() => NewCounter().BindEither(null, mine: false)),
        Thrown(() => NewCounter().BindOtherOrThis(null, theirs: true)),
        Thrown(() => ((Counter)null).Add()),
        new Caller().Conditional(null));

    public static object BranchesAndHandlers() =>
        (NewCounter().ManyDelegates(NewCounter(), true), NewCounter().ManyDelegates(NewCounter(), false), NewCounter().ManyDelegates(null, true));

    public static object OperandsThatLookLikeCalls() => string.Join(", ", Enumerable.Range(0, 5).Select(NewCounter().Operands));

    public static object Signatures()
    {
        var counter = NewCounter();
        counter.Add();
        counter[1] = 7;
        return (counter.Total, counter[1], counter.Sum(1, 2, 3), counter.HoldsLock(), new Box<string>().MethodGroup("a"), new Box<int>().Self(1));
    }

    public static object ReadOnlyParameters()
    {
        var (ruler, value) = (new Ruler(), 3);
        return (ruler[1], ((IMeasure)ruler).Measure(2), ruler.Locate(in value), new Shelf<string>().Self("a"), Shelf<int>.Closed());
    }

    public static object LateBinding()
    {
        Expression<Func<Child, string>> expression = child => child.Plain();
        return (((dynamic)new Child()).Virtual(), expression.Compile()(new Child()), typeof(Parent).GetMethod("Plain").Invoke(new Child(), null));
    }

    public static object Reflection() => string.Join(
        ", ",
        new[] { typeof(Child), typeof(Redacted), typeof(HidesObject), typeof(Members) }
            .SelectMany(type => type.GetMembers())
            .Where(member => member is not ConstructorInfo twin || !twin.IsDefined(typeof(CompilerGeneratedAttribute)))
            .Select(member => $"{member.DeclaringType.Name}.{member.Name}:{member.GetCustomAttributes(inherit: true).Length}")
            .Order());

    internal static object Use(Shapes<string> shapes)
    {
        var (value, cells) = ("a", new int[1]);
        ReadOnlySpan<char> text = "abc";
        var lent = shapes.Lend(ref value, out var count, cells, ref text);
        return (lent, count, cells[0], text.ToString(), shapes.Constrained([], ("b", 2))[0, 0], shapes.Loop(5));
    }

    private static Counter NewCounter() => new() { Name = "counter" };

    private static string Thrown(Action action)
    {
        try
        {
            action();
            return "nothing";
        }
        catch (Exception error)
        {
            return error.GetType().Name;
        }
    }
}
