namespace Interception.Analyzers.Tests;

/// <summary>
/// The one table for the analyzer and the container. Each row gives the id for the class <c>C</c> with proxies and woven, or none.
/// A question mark makes the analyzer's finding a suggestion.
/// </summary>
internal static class Cases
{
    public const string Markers = """
        public class SeenAttribute : AspectAttribute { public override ValueTask<T> InterceptAsync<T>(Invocation<T> call) => call.ProceedAsync(); }
        [AttributeUsage(AttributeTargets.All)] public class AnywhereAttribute : SeenAttribute;
        [AttributeUsage(AttributeTargets.All, Inherited = false)] public class HereAttribute : SeenAttribute;
        [CoversAccessors] public class AccessorsAttribute : SeenAttribute;
        public class PickyAttribute : SeenAttribute { protected override void Configure(MarkerContext context) => Picks.Nothing(context); }
        public static class Picks { public static void Nothing(MarkerContext context) => context.Skip("it picks nothing"); }
        public class MustAttribute : SeenAttribute { protected override void Configure(MarkerContext c) { c.IsMandatory = true; base.Configure(c); } }
        public class BundleAttribute : CompositeAttribute { public override IEnumerable<Attribute> Expand() => [new SeenAttribute()]; }
        public class QuietAttribute : CompositeAttribute { public override IEnumerable<Attribute> Expand() => [new NoInterceptAttribute()]; }
        public class MaybeAttribute(bool on) : CompositeAttribute { public override IEnumerable<Attribute> Expand() => on ? [new SeenAttribute()] : []; }
        public class Allow : IGuard { public ValueTask<bool> CanActivateAsync(GuardContext context) => new(true); }
        public ref struct Cursor;
        """;

    private const string Fire = "public async void M() => await Task.Yield();";

    public static (string Source, string Proxy, string Woven)[] All { get; } =
    [
        Row("INT002", "class C { [Seen] public Task M(ReadOnlySpan<char> text) => null; }"),
        Row("INT002", "class C { [Seen] public Cursor M(uint? a, string[,] b, (int, nint) c) => default; }"),
        Row("INT002", "class C { [Seen] public IAsyncEnumerable<int> M(ref Cursor at) => null; }"),
        Row("INT002", "class C { [Seen] public unsafe void M(int* value) { } }"),
        Row("INT002", "class C { int _value; [Seen] public ref int M() => ref _value; }"),
        Row("INT002", "class C { [Seen] public void M<T>(T value) where T : allows ref struct { } }"),
        Row("INT002", "class C { [Seen] public void M(__arglist) { } }"),
        Row("INT002", "class C { [Seen] public void M(TypedReference value) { } }"),
        Row("INT002", "class C { public Task M([Anywhere] Span<int> values) => null; }"),
        Row("INT002?", "class C { [Seen] public System.Runtime.CompilerServices.YieldAwaitable M() => Task.Yield(); }"),
        Row("", "class C { [Seen] public void M(Span<int> values, ref Cursor at, out int count) => count = 0; }"),
        Row("INT005", "class C { [Seen] public ValueTask<int> M(out int count) => new(count = 0); }"),
        Row("", "class C { [Seen] public Task M(in int a, ref readonly int b) => null; }"),
        Row("", "class C { [Seen] public IEnumerable<int> M(out int count) => [count = 0]; }"),

        Row("INT004", "class C { [Seen] public static void M() { } }"),
        Row("INT004", "class C { [Anywhere] public C() { } }"),
        Row("INT004", "class C { [Anywhere] public int Size { get; set; } }"),
        Row("INT004", "class C { [Anywhere] public int Size = 1; }"),
        Row("INT004", "class C { [Anywhere] public event Action Changed { add { } remove { } } }"),
        Row("INT004", "class C { [return: Anywhere] public int M() => 1; }"),
        Row("", "class C { public int Size { [Seen] get; set; } [Seen] internal void A() { } [Seen] protected void B() { } }"),
        ("class C { [Seen] void M() { } }", "INT004", ""),
        ("class C { [Seen] async void M() => await Task.Yield(); }", "INT004", "INT003"),
        ("class C { [Seen] Cursor M() => default; }", "INT004", "INT002"),
        Row("", "[Woven] class C { [Seen] void M() { } }"),
        Row("", "class B { [Seen] void M() { } } [Woven] class C : B;"),
        Row("", "class C { [Seen] void M() { } [UseGuard<Allow>] public void Guarded() { } }"),
        Row("", "class C { [Seen] void M() { } [Must] public void Guarded() { } }"),
        Row("INT004", "[System.Runtime.InteropServices.StructLayout(System.Runtime.InteropServices.LayoutKind.Sequential)] class C { [Seen] void M() { } }"),

        Row("INT003", $"class C {{ [Seen] {Fire} }}"),
        Row("INT003", $"[Seen] class C {{ {Fire} }}"),
        Row("INT003", $"[Seen] class C {{ [Here] {Fire} }}"),
        Row("INT003", $"[Seen] class C {{ [Seen] {Fire} }}"),
        Row("INT003", $"class C {{ [Seen, NoIntercept] {Fire} }}"),
        Row("INT003", $"[UseGuard<Allow>] class C {{ {Fire} }}"),
        Row("INT003", $"[Must] class C {{ {Fire} }}"),
        Row("", $"[Seen] class C {{ [NoIntercept] {Fire} }}"),
        Row("INT003?", $"[UseGuard<Allow>] class C {{ [NoIntercept] {Fire} }}"),
        Row("", "[Seen] class C { public void A() { } internal async void B() => await Task.Yield(); public async void Dispose() => await Task.Yield(); }"),

        Row("INT003", $"[Seen] class B {{ public void A() {{ }} }} class C : B {{ {Fire} }}"),
        Row("INT003", $"class B {{ {Fire} }} [Seen] class C : B;"),
        Row("", $"[Here] class B {{ public void A() {{ }} }} class C : B {{ {Fire} }}"),
        Row("", $"[Seen] class B {{ public void A() {{ }} }} [NoIntercept] class C : B {{ {Fire} }}"),
        Row("INT003", "class B { [Seen] public virtual void M() { } } class C : B { public override async void M() => await Task.Yield(); }"),
        Row("INT003", $"interface I {{ [Seen] void M(); }} class C : I {{ {Fire} }}"),
        Row("INT003", "[Seen] interface I { void M(); } class C : I { async void I.M() => await Task.Yield(); }"),
        Row("INT003", $"interface I {{ void M(); }} [Seen] interface J : I; class C : J {{ {Fire} }}"),
        Row("", $"[Seen] interface I {{ void A(); }} class C : I {{ public void A() {{ }} {Fire} }}"),
        Row("INT003?", "interface I { async void M() => await Task.Yield(); } [Seen] class C : I;"),
        Row("", "[Seen] class C : System.IO.MemoryStream { public void A() { } }"),

        Row("", "[Seen] class C { public void A() { } public Span<int> Values => default; }"),
        Row("INT002?", "[Accessors] class C { public Span<int> Values => default; }"),
        Row("", $"[Picky] class C {{ {Fire} }}"),
        Row("INT003?", $"[Bundle] class C {{ {Fire} }}"),
        Row("", $"[Maybe(false)] class C {{ {Fire} }}"),
        Row("", $"[Seen] class C {{ [Quiet] {Fire} }}"),

        Row("INT032?", """class C { [CatchError(Fallback = "Gone")] public int M() => 1; }"""),
        Row("INT032?", """class C { [CatchError(Fallback = "M")] public int M() => 1; }"""),
        Row("INT032?", """class C { [CatchError(Fallback = "F")] public long M() => 1; int F() => 0; }"""),
        Row("INT032?", """class C { [CatchError(Fallback = "F")] public int M(string a) => 1; int F(int a) => a; int F(string a, string b) => 0; }"""),
        Row("INT032?", """class C { [CatchError(Fallback = "F")] public int M() => 1; int F(FormatException error) => 0; }"""),
        Row("INT032?", """class C { [CatchError(Fallback = "F")] public int M(Span<int> a) => 1; int F(Span<int> a) => 0; }"""),
        Row("INT032?", """class C { [CatchError(Fallback = "F")] public Task<object> M() => null; Task<string> F() => null; }"""),
        Row("INT032?", """[CatchError(Fallback = "F")] class C { public int A() => 1; public string M() => ""; public int F() => 0; }"""),
        Row("", """class C { [CatchError(typeof(FormatException), Fallback = "F")] public int? M(int a) => 1; """
            + "static int F(object a, FormatException e) => 0; }"),
        Row("", """class C { [CatchError(Fallback = "F")] public Task<int> M() => null; ValueTask<int> F(Exception error) => default; }"""),
        Row("", """class C { [CatchError(Fallback = "F")] public Task M(ref readonly int a) => null; void F() { } }"""),
        Row("", """class C { [CatchError(Fallback = "F")] public Task<T> M<T>(List<T> a) => null; U F<U>(IEnumerable<U> a) => default; }"""),
        Row("", """abstract class B { [CatchError(Fallback = "F")] public int M() => 1; } class C : B { int F() => 0; }"""),
    ];

    private static (string, string, string) Row(string id, string source) => (source, id, id);
}
