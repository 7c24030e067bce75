namespace Interception.Tests;

/// <summary>Two uses of one unrepeatable guard, of which only one can run.</summary>
public class GuardTieTests
{
    public interface IForClerks
    {
        [Role("clerk")]
        void Wipe();
    }

    public interface IForAdmins
    {
        [Role("admin")]
        void Wipe();
    }

    public interface INarrowed : IForClerks
    {
        [Role("admin")]
        new void Wipe();
    }

    [Theory]
    [InlineData(typeof(TwoComposites), "[Role] through [AdminOnly] on the method cannot run")]
    [InlineData(typeof(TwoInterfaces), "[Role] on IForAdmins.Wipe cannot run")]
    public void If_neither_is_nearer_the_container_does_not_build(Type type, string cause)
    {
        var problem = Assert.Single(TestContainer.Problems(builder => builder.RegisterType(type), options => options.OnProblem = ProblemAction.Warn));

        Assert.Equal("INT014", problem.Id);
        Assert.StartsWith(cause, problem.Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void Two_rules_tie() => Assert.Equal("INT014", TestContainer.ProblemOf<Plain>(Rules("clerk", "admin")).Id);

    [Fact]
    public void Two_rules_that_agree_do_not()
    {
        using var container = TestContainer.With<Plain>(Rules("admin", "admin"));

        Assert.Throws<GuardRefusedException>(container.Resolve<Plain>().Wipe);
    }

    [Theory]
    [InlineData(typeof(WrittenOut))]
    [InlineData(typeof(Narrowed))]
    [InlineData(typeof(Nested))]
    public void A_nearer_use_settles_it(Type type)
    {
        using var container = TestContainer.Build(builder => builder.RegisterType(type).As<IForClerks>(), Rules("clerk", "guest"));

        Assert.Throws<GuardRefusedException>(container.Resolve<IForClerks>().Wipe);
    }

    private static Action<InterceptionOptions> Rules(params string[] roles) =>
        options => Array.ForEach(roles, role => options.ForMethods(m => m.Name == "Wipe").Append(new RoleAttribute(role)));

    [AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
    public sealed class RoleAttribute(string name) : UseGuardAttribute<ClerkGuard>
    {
        public HashSet<string> Names { get; } = [name];
    }

    public sealed class ClerkGuard : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(context.Metadata.Get<RoleAttribute>().Names.Contains("clerk"));
    }

    [AttributeUsage(AttributeTargets.Method)]
    public sealed class StaffAttribute : CompositeAttribute
    {
        public override IEnumerable<Attribute> Expand() => [new RoleAttribute("clerk")];
    }

    [AttributeUsage(AttributeTargets.Method)]
    public sealed class AdminOnlyAttribute : CompositeAttribute
    {
        public override IEnumerable<Attribute> Expand() => [new RoleAttribute("admin")];
    }

    [AttributeUsage(AttributeTargets.Method)]
    public sealed class SeniorStaffAttribute : CompositeAttribute
    {
        public override IEnumerable<Attribute> Expand() => [new StaffAttribute(), new RoleAttribute("admin")];
    }

    public class Nested : Plain, IForClerks
    {
        [SeniorStaff]
        public override void Wipe() => GC.KeepAlive(this);
    }

    public class Plain
    {
        public virtual void Wipe() => GC.KeepAlive(this);
    }

    public class TwoComposites : Plain
    {
        [Staff, AdminOnly]
        public override void Wipe() => GC.KeepAlive(this);
    }

    public class WrittenOut : Plain, IForClerks, IForAdmins
    {
        [Staff, AdminOnly, Role("admin")]
        public override void Wipe() => GC.KeepAlive(this);
    }

    public class TwoInterfaces : Plain, IForClerks, IForAdmins;

    public class Narrowed : Plain, INarrowed;
}
