namespace Interception.Build.Tests;

/// <summary>The code that <see cref="RestartTests"/> edits: two projects, with a file for each line, since a file restarts as a whole.</summary>
internal static class EditedCode
{
    public const string Lib = """
        global using System; global using System.Collections.Generic; global using Interception; [assembly: Interceptable("Shop.**")]
        public class SeenAttribute : MarkerAttribute { public override void Configure(MarkerContext context) => Limits.Check("configure"); }
        public class TimedAttribute : AspectAttribute { public override System.Threading.Tasks.ValueTask<T> InterceptAsync<T>(Invocation<T> call) => default; }
        public class AdminAttribute : CompositeAttribute { public override IEnumerable<Attribute> Expand() => [new SeenAttribute()]; }
        public static class Limits { public static void Check(string what) => _ = "limits"; }
        public class Vault : Room { [Seen] public string Secret() => "vault"; public void Weigh(in int grams) { } }
        public class Room { public string Light() => "room"; }
        public class Hall : Room { public string Enter() => "hall"; }
        public class Firm { public virtual string Name() => "firm"; }
        public interface IDoor { [Seen] string Open(); }
        public class Door : IDoor { public string Open() => "door"; }
        public class Gate { public string Pass([Admin] int code) => "gate"; }
        namespace Shop.Orders { public class Cart<T> { public string Add() => "cart"; } }
        public interface IClock { string Now(); string Zone => "UTC"; }
        public class Clock : IClock { public string Now() => "clock"; public string Zone => "CET"; public string Today() => "today"; }
        public class Alarm : IClock { public string Now() => "alarm"; public string Ring() => Now(); }
        public class Dial { public string Now() => "noon"; public string Show() => "dial"; }
        public interface IPolicy { bool Covers(string name); }
        public class Strict : IPolicy { public bool Covers(string name) => name == "strict"; }
        public class Plain { public string Run() => "plain"; }
        public static class Policy { public static bool Covers(string name) => name == Prefix.Value; }
        public static class Prefix { public static string Value { get; } = "prefix"; }
        public static class Picks { public static bool Is(ScannedMethod method) => method.Name == "picks"; }
        namespace One { public class TagAttribute : Attribute; } namespace Two { public class TagAttribute : Attribute; }
        """;

    public const string App = """
        global using System; global using Interception;
        class Bank : Firm { [Seen] public string Secret() => "bank"; }
        class Branch : Vault { public string Name() => "branch"; }
        [Woven] class Payroll { public string Pay() => "payroll"; }
        class HomeController { public string Index() => "home"; }
        class Caller { object Run<T>(Bank bank, Vault vault, Plain plain, IDoor door, T some) where T : Vault => "caller"; }
        class Careful { object Run(Bank bank) => bank?.Secret(); object Other() => "careful"; }
        partial class Split { Func<string> _later = new Bank().Secret; }
        partial class Split { public Split() => _ = "split"; }
        class Rules : IRuleSet { public void Configure(InterceptionOptions rules) => rules.ForMethods(method => Policy.Covers(method.Name), "rules"); }
        class Asks(IPolicy policy) { void Add(InterceptionOptions rules) => rules.ForMethods(method => policy.Covers(method.Name)); }
        class Sundial : Dial, IClock;
        abstract class View : Microsoft.AspNetCore.Mvc.Razor.RazorPage { void Render() => Layout = "view"; }
        using One; class Tagged { [Tag] public void Run() { } }
        """;
}
