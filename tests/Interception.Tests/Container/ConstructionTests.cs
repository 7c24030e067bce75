using Autofac.Core;
using Autofac.Features.AttributeFilters;

namespace Interception.Tests;

/// <summary>Each case builds its container twice, with and without a marker, and Autofac has to do the same in both.</summary>
public class ConstructionTests
{
    private static readonly Dictionary<string, (Action<ContainerBuilder> Register, Func<ILifetimeScope, Subject> Resolve, string Expected)> Table = new()
    {
        ["optional parameter"] = (b => b.RegisterType<Optional>(), c => c.Resolve<Optional>(), "7 Friday"),
        ["required parameter"] = (b => b.RegisterType<Needy>(), c => c.Resolve<Needy>(), "Cannot resolve parameter 'System.String name'"),
        ["named"] = (b => b.RegisterType<Needy>().WithParameter("name", "n").WithParameter("size", 1), c => c.Resolve<Needy>(), "n 1"),
        ["typed at resolve"] = (b => b.RegisterType<Needy>(), c => c.Resolve<Needy>(TypedParameter.From("t"), TypedParameter.From(2)), "t 2"),
        ["positional"] = (b => b.RegisterType<Needy>(), c => c.Resolve<Needy>(new PositionalParameter(1, 3), new PositionalParameter(0, "p")), "p 3"),
        ["by declaring type"] = (b => b.RegisterType<Needy>().WithParameter((p, _) => p.Member.DeclaringType == typeof(Needy), (p, _) => p.Position == 0 ? "d" : 4), c => c.Resolve<Needy>(), "d 4"),
        ["Func"] = (b => b.RegisterType<Needy>(), c => c.Resolve<Func<int, string, Needy>>()(5, "f"), "f 5"),
        ["delegate factory"] = (b => b.RegisterType<Needy>(), c => c.Resolve<Needy.Factory>()("g", 6), "g 6"),
        ["key filter"] = (b => b.RegisterType<Keyed>().WithAttributeFiltering(), c => c.Resolve<Keyed>(), "keyed"),
        ["most parameters"] = (b => b.RegisterType<Choosy>(), c => c.Resolve<Choosy>(), "one"),
        ["UsingConstructor"] = (b => b.RegisterType<Choosy>().UsingConstructor([]), c => c.Resolve<Choosy>(), "none"),
        ["non-public constructor"] = (b => b.RegisterType<Choosy>().FindConstructorsWith(t => t.GetConstructors((System.Reflection.BindingFlags)36)), c => c.Resolve<Choosy>(), "private"),
        ["ambiguous"] = (b => b.RegisterType<Ambiguous>(), c => c.Resolve<Ambiguous>(), "Cannot choose between multiple constructors"),
        ["constructor throws"] = (b => b.RegisterType<Throwing>(), c => c.Resolve<Throwing>(), "invoking the constructor 'Void .ctor()' on type 'Throwing'"),
        ["constructor cycle"] = (b => b.RegisterType<Circular>(), c => c.Resolve<Circular>(), "Circular component dependency"),
        ["required member"] = (b => b.RegisterType<Demanding>(), c => c.Resolve<Demanding>(), "set"),
        ["WithProperty"] = (b => b.RegisterType<Wired>().WithProperty(nameof(Wired.Label), "label"), c => c.Resolve<Wired>(), "label"),
        ["property injection"] = (b => b.RegisterType<Wired>().PropertiesAutowired((p, _) => p.Name == nameof(Wired.Journal)), c => c.Resolve<Wired>(), "journal"),
        ["private setter"] = (b => b.RegisterType<Private>().PropertiesAutowired((_, _) => true), c => c.Resolve<Private>(), "both"),
        ["circular properties"] = (b => b.RegisterType<Wired>().SingleInstance().PropertiesAutowired(PropertyWiringOptions.AllowCircularDependencies), c => c.Resolve<Wired>(), "itself"),
        ["factory's properties"] = (b => b.Register(_ => new Wired()).PropertiesAutowired((p, _) => p.Name == nameof(Wired.Journal)), c => c.Resolve<Wired>(), "journal"),
        ["factory's circular properties"] = (b => b.Register(_ => new Wired()).SingleInstance().PropertiesAutowired(PropertyWiringOptions.AllowCircularDependencies), c => c.Resolve<Wired>(), "journal"),
        ["events"] = (b => b.RegisterType<Wired>().OnActivating(e => e.Instance.Label += "a").OnActivated(e => e.Instance.Label += "b"), c => c.Resolve<Wired>(), "ab"),
        ["factory's events"] = (b => b.Register(_ => new Wired()).OnActivating(e => e.Instance.Label += "a").OnActivated(e => e.Instance.Label += "b"), c => c.Resolve<Wired>(), "ab"),
        ["OnPreparing"] = (b => b.RegisterType<Needy>().OnPreparing(e => e.Parameters = [TypedParameter.From("o"), TypedParameter.From(8)]), c => c.Resolve<Needy>(), "o 8"),
        ["replaced instance"] = (b => b.RegisterType<Wired>().OnActivating(e => e.ReplaceInstance(new Wired { Label = "other" })), c => c.Resolve<Wired>(), "other"),
    };

    public static TheoryData<string> Cases => [.. Table.Keys];

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_marked_class_is_built_as_the_plain_one(string name)
    {
        var (plain, _) = Run(name, isMarked: false);
        var (marked, notes) = Run(name, isMarked: true);

        Assert.Contains(Table[name].Expected, plain);
        Assert.Equal(plain, marked);
        Assert.Equal(plain.StartsWith(nameof(DependencyResolutionException), StringComparison.Ordinal) ? [] : ["Describe"], notes);
    }

    private static (string Outcome, string[] Notes) Run(string name, bool isMarked)
    {
        var builder = new ContainerBuilder();
        if (isMarked)
        {
            builder.RegisterInterception(options => options.ForClassesAssignableTo<Subject>().Append(new NotedAttribute()));
        }
        else if (Mode.IsWoven)
        {
            // Or Autofac would see the twin constructors, and name them in its errors.
            builder.RegisterInterception();
        }

        builder.RegisterInstance(new Journal());
        builder.RegisterInstance("keyed").Keyed<string>("key");
        Table[name].Register(builder);
        using var container = builder.Build();
        try
        {
            return (Table[name].Resolve(container).Describe(), container.Notes());
        }
        catch (DependencyResolutionException error)
        {
            return ($"{nameof(DependencyResolutionException)} {error.Message} {error.InnerException?.Message} {error.GetBaseException().Message}", container.Notes());
        }
    }

    public class Subject(string text)
    {
        public virtual string Describe() => text;
    }

    public class Optional(int size = 7, DayOfWeek day = DayOfWeek.Friday) : Subject($"{size} {day}");

    public class Needy(string name, int size) : Subject($"{name} {size}")
    {
        public delegate Needy Factory(string name, int size);
    }

    public class Keyed([KeyFilter("key")] string text) : Subject(text);

    public class Throwing() : Subject(int.Parse("x", null).ToString((IFormatProvider?)null));

    public class Circular(Circular other) : Subject($"{other}");

    public class Choosy : Subject
    {
        public Choosy() : base("none") { }
        public Choosy(Journal journal) : base("one") { }
        public Choosy(Journal journal, Uri missing) : base("two") { }
        private Choosy(ILifetimeScope scope) : base("private") { }
    }

    public class Ambiguous : Subject
    {
        public Ambiguous(Journal journal) : base("") { }
        public Ambiguous(ILifetimeScope scope) : base("") { }
    }

    public class Demanding() : Subject("")
    {
        public required Journal Journal { get; init; }

        public override string Describe() => Journal is null ? "unset" : "set";
    }

    public class Private() : Subject("")
    {
        public Journal? Shown { get; private set; }

        private Journal? Hidden { get; set; }

        public override string Describe() => Shown is null || Hidden is null ? "unset" : "both";
    }

    public class Wired() : Subject("")
    {
        public virtual string Label { get; set; } = "";
        public virtual Journal? Journal { get; set; }
        public virtual Wired? Peer { get; set; }

        public override string Describe() => $"{Label} {(Journal is null ? "" : "journal")} {(Equals(Peer, this) ? "itself" : "")}";
    }
}
