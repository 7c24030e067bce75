namespace Interception.Analyzers.Tests;

/// <summary>What a marked class does with its own object.</summary>
public sealed class OwnObjectTests
{
    [Theory]
    [InlineData("[Log] class C { public C() => /*INT029 info*/ Load(); public void Load() { } }")]
    [InlineData("class C { public C() { /*INT029 warning*/ this.Load<int>(); } [Guard] public void Load<T>() { } }")]
    [InlineData("class B { [Log] public void Load() { } } class C : B { public C() => /*INT029 info*/ Load(); }")]
    [InlineData("class B { public virtual void M() { } } class C : B { C() => /*INT029 warning*/ M(); [Guard] public override void M() { } }")]
    public Task A_constructor_that_calls_its_own_marked_method_is_told(string source) => new Subject(source).VerifyAsync();

    [Theory]
    [InlineData("[Log] class C { public C() => Load(); void Load() { } public void Other() => Other(); }")]
    [InlineData("[Log] class C { public C(C other) => other.Load(); public void Load() { } }")]
    [InlineData("[Log] class C { Action _later; public C() => _later = () => Load(); public void Load() { } }")]
    [InlineData("[Log] class C { public C() => Load(); [NoIntercept] public void Load() { } }")]
    [InlineData("[CatchError] class C { public C() => Load(); public void Load() { } }")]
    public Task A_call_that_misses_no_marker_is_fine(string source) => new Subject(source).VerifyAsync();

    [Theory]
    [InlineData("object M() => /*INT031 info*/ GetType().Assembly;")]
    [InlineData("object M() => /*INT031 info*/ this.GetType().BaseType;")]
    [InlineData("bool M() => /*INT031 info*/ GetType() == typeof(C);")]
    [InlineData("bool M(object other) => other.GetType() != /*INT031 info*/ GetType();")]
    [InlineData("bool M() => typeof(C).Equals(/*INT031 info*/ GetType());")]
    [InlineData("object M() { var type = /*INT031 info*/ GetType(); return type.Assembly; }")]
    [InlineData("string M() => GetType().Name + GetType().FullName;")]
    [InlineData("object M(object other) => other.GetType().Assembly;")]
    [InlineData("object M() => Proxy.GetOriginalType(GetType()).Assembly;")]
    public Task GetType_is_reported_where_the_proxy_changes_the_result(string member) =>
        new Subject($"[Log] class C {{ public void Work() {{ }} {member} }}").VerifyAsync();

    [Fact]
    public async Task GetType_is_fine_in_a_class_that_has_no_proxy()
    {
        const string Body = "class C { public object M() => GetType().Assembly; }";

        await new Subject(Body).VerifyAsync();
        await new Subject("[Log, Woven] " + Body).VerifyAsync();
        await new Subject("[Log] " + Body).With("_InterceptionMode", "Woven").VerifyAsync();
    }
}
