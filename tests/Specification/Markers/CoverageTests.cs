namespace Interception.Tests;

public class CoverageTests
{
    [Noted("contract")]
    public interface IMarked
    {
        void OnInterface();
    }

    public interface IMarkedMethod
    {
        [Noted("declared")]
        void Marked();

        void Unmarked();
    }

    [Fact]
    public void A_class_marker_covers_public_methods_inherited_ones_too_and_nothing_else()
    {
        using var container = TestContainer.With<Whole>();
        var service = container.Resolve<Whole>();

        service.Own();
        service.Inherited();
        service.Name = service.Name + service + service.GetHashCode();
        service.OptedOut();
        service.Internal();
        service.Dispose();

        Assert.Equal(["Own", "Inherited"], container.Notes());
    }

    [Fact]
    public void Methods_merely_inherited_from_the_framework_are_left_out()
    {
        using var container = TestContainer.With<Buffer>();
        var service = container.Resolve<Buffer>();

        service.WriteByte(1);
        service.Flush();

        Assert.Equal(["Flush"], container.Notes());
    }

    [Fact]
    public void Compiler_generated_members_of_a_record_are_left_out()
    {
        using var container = TestContainer.With<Settings>();
        var service = container.Resolve<Settings>();

        var copy = service with { Limit = 2 };

        Assert.Equal((false, 1), (service.Equals(copy), service.Read()));
        Assert.Equal(["Read"], container.Notes());
    }

    [Fact]
    public void A_marker_on_an_interface_covers_its_methods_alone()
    {
        using var container = TestContainer.With<Implementer>();
        var service = container.Resolve<Implementer>();

        service.OnInterface();
        ((IMarkedMethod)service).Marked();
        service.Unmarked();

        Assert.Equal(["contract", "declared"], container.Notes());
    }

    [Fact]
    public void A_marker_on_a_base_class_or_an_overridden_method_holds_once()
    {
        using var container = TestContainer.With<Derived>();

        Assert.Equal(2, container.Resolve<Derived>().Run());
        Assert.Equal(["base class", "base method"], container.Notes());
    }

    [Fact]
    public void A_covariant_override_is_one_method()
    {
        using var container = TestContainer.With<Derived>();
        var service = container.Resolve<Derived>();

        Assert.Equal(("narrow", "narrow"), (service.Make(), ((MarkedBase)service).Make()));
        Assert.Equal(["base class", "base class"], container.Notes());
    }

    [Fact]
    public void Calls_on_itself_are_intercepted_but_not_those_of_the_constructor()
    {
        using var container = TestContainer.With<SelfCalling>();

        container.Resolve<SelfCalling>().Outer();

        Assert.Equal(["Outer", "Inner", "Helper"], container.Notes());
    }

    [Fact]
    public void A_clone_runs_its_calls_on_its_own_state()
    {
        using var container = TestContainer.With<SelfCalling>();
        var service = container.Resolve<SelfCalling>();
        var clone = service.Clone();

        clone.Inner();

        Assert.Equal((1, 2), (service.Count, clone.Count));
    }

    [Fact]
    public void Internal_and_private_types_work()
    {
        using var container = TestContainer.With<Hidden>();

        Assert.Equal(new Secret(3), container.Resolve<IHidden>().Echo(new Secret(3)));
        Assert.Equal(["Echo"], container.Notes());
    }

    [Fact]
    public void A_marker_on_an_accessor_holds()
    {
        using var container = TestContainer.With<Accessors>();
        var service = container.Resolve<Accessors>();

        service.Value = service.Value + 1;
        service.GetType().GetProperty(nameof(Accessors.Value))!.GetSetMethod()!.Invoke(service, [5]);

        Assert.Equal(5, service.Value);
        Assert.Equal(["set_Value", "set_Value"], container.Notes());
    }

#if !WOVEN
    [Fact]
    public void A_sealed_class_behind_interfaces_is_forwarded_to_and_the_plan_says_what_that_means()
    {
        using var container = TestContainer.Build(builder => builder.RegisterType<Closed>().As<IMarkedMethod>());

        container.Resolve<IMarkedMethod>().Unmarked();

        Assert.Equal(["Unmarked"], container.Notes());
        Assert.Contains("calls that it makes on itself are not intercepted", Assert.Single(container.Resolve<InterceptionPlan>().Services.Single().Notes));
    }
#endif

    [Fact]
    public void An_explicit_property_is_not_taken_over_by_a_marked_one_of_the_same_name()
    {
        using var container = TestContainer.With<TwoNames>();

        Assert.Equal(("explicit", "public"), (container.Resolve<INamed>().Name, container.Resolve<TwoNames>().Name));
        Assert.Equal(["get_Name"], container.Notes());
    }

    public interface INamed
    {
        string Name { get; }

        void Run();
    }

    public class TwoNames : INamed
    {
        public virtual string Name { [Noted] get => "public"; }

        string INamed.Name => "explicit";

        [Noted]
        void INamed.Run() => GC.KeepAlive(this);
    }

    public class Plain
    {
        public virtual void Inherited() => GC.KeepAlive(this);
    }

    [Noted]
    public class Whole : Plain, IDisposable
    {
        public virtual string Name { get; set; } = "";

        public virtual void Own() => GC.KeepAlive(this);
        public override string ToString() => "whole";
        public virtual void Dispose() => GC.SuppressFinalize(this);
        internal virtual void Internal() => GC.KeepAlive(this);

        [NoIntercept]
        public void OptedOut() => GC.KeepAlive(this);
    }

    [Noted]
    public class Buffer : MemoryStream
    {
        public override void Flush() => GC.KeepAlive(this);
    }

    [Noted]
    public record Settings(int Limit = 1)
    {
        public virtual int Read() => Limit;
    }

    public class Implementer : IMarked, IMarkedMethod
    {
        public virtual void OnInterface() => GC.KeepAlive(this);
        void IMarkedMethod.Marked() => GC.KeepAlive(this);
        public void Unmarked() => GC.KeepAlive(this);
    }

    [Noted("base class")]
    public abstract class MarkedBase
    {
        [Noted("base method")]
        public virtual int Run() => 1;

        public virtual object Make() => "wide";
    }

    public class Derived : MarkedBase
    {
        public override int Run() => base.Run() + 1;
        public override string Make() => "narrow";
    }

    [Noted]
    public class SelfCalling
    {
        public SelfCalling() => Inner();

        public int Count { get; private set; }

        public virtual void Inner() => Count++;
        public virtual SelfCalling Clone() => (SelfCalling)MemberwiseClone();

        public virtual void Outer()
        {
            Inner();
            Helper();
        }

        [Noted("Helper")]
        protected virtual void Helper() => GC.KeepAlive(this);
    }

    public class Accessors
    {
        public virtual int Value { get; [Noted] set; }
    }

    [Noted]
    public sealed class Closed : IMarkedMethod
    {
        public void Marked() => GC.KeepAlive(this);
        public void Unmarked() => Marked();
    }

    private interface IHidden
    {
        Secret Echo(Secret value);
    }

    private readonly record struct Secret(int Value);

    [Noted]
    private class Hidden : IHidden
    {
        public virtual Secret Echo(Secret value) => value;
    }
}
