using System.Reflection;
using Castle.DynamicProxy;

namespace Interception.Tests;

public class CastleInterfaceProxyTests
{
    public interface IDocuments
    {
        [NeedsRole]
        string Delete();

        string Owner();

        string Describe();

        Task<string> DescribeAsync();

        string Notify(Func<string> listener);
    }

    public static TheoryData<ProxyKind> Kinds => [ProxyKind.Subclass, ProxyKind.Forwarding];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_interceptor_reads_the_attributes_of_the_interfaces_method(ProxyKind kind)
    {
        using var container = Build<RoleCheck>(kind);

        Assert.Throws<UnauthorizedAccessException>(container.Resolve<IDocuments>().Delete);
        Assert.DoesNotContain(container.Logs(), entry => entry.Message.StartsWith("INT016", StringComparison.Ordinal));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task It_can_call_the_target_and_does_not_see_the_objects_calls_on_itself(ProxyKind kind)
    {
        using var container = Build<AsksOwner>(kind);
        var documents = container.Resolve<IDocuments>();

        Assert.Equal(("of ada", "of ada", "ada"), (documents.Describe(), await documents.DescribeAsync(), documents.Owner()));
        Assert.Equal(["Describe for ada", "DescribeAsync for ada", "Owner for ada"], container.Notes());
    }

    [Fact]
    public async Task It_can_call_the_target_after_an_await()
    {
        using var container = Build<AsksOwnerLater>(ProxyKind.Subclass);

        Assert.Equal("ada: of ada", await container.Resolve<IDocuments>().DescribeAsync().WaitAsync(TimeSpan.FromMinutes(1)));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_call_that_comes_back_in_from_other_code_is_checked(ProxyKind kind)
    {
        using var container = Build<RoleCheck>(kind);
        var documents = container.Resolve<IDocuments>();

        Assert.Throws<UnauthorizedAccessException>(() => documents.Notify(documents.Delete));
    }

    [Fact]
    public void Each_of_several_runs_and_other_markers_still_see_self_calls()
    {
        MarkerAttribute[] markers = [AsOnInterface<RoleCheck>(), AsOnInterface<AsksOwner>(), new NotedAttribute()];
        using var container = Scripted.Container<Documents, IDocuments>(ProxyKind.Subclass, markers);

        container.Resolve<IDocuments>().Describe();

        Assert.Equal(["Owner", "Describe for ada", "Describe", "Owner"], container.Notes());
    }

    [Fact]
    public void Without_the_setting_start_up_warns_of_the_attribute_that_the_class_lacks()
    {
        using var container = Scripted.Container<Documents, IDocuments>(ProxyKind.Subclass, new CastleInterceptorAttribute<RoleCheck>());

        var warning = Assert.Single(container.Logs()).Message;
        Assert.StartsWith("INT016", warning);
        Assert.Contains("[NeedsRole] of Interception.Tests.CastleInterfaceProxyTests.IDocuments.Delete()", warning);
        Assert.Contains("InterfaceProxy = true", warning);
    }

    [Fact]
    public void There_is_no_warning_if_the_class_has_the_attribute_or_the_marker_has_chosen_the_classs_method()
    {
        using var repeated = Scripted.Container<Repeating, IDocuments>(ProxyKind.Subclass, new CastleInterceptorAttribute<RoleCheck>());
        using var chosen = Scripted.Container<Documents, IDocuments>(ProxyKind.Subclass, new CastleInterceptorAttribute<RoleCheck> { InterfaceProxy = false });

        Assert.Empty(repeated.Logs().Concat(chosen.Logs()));
    }

    private static CastleInterceptorAttribute<T> AsOnInterface<T>()
        where T : class, IInterceptor => new() { InterfaceProxy = true };

    private static TestContainer Build<T>(ProxyKind kind)
        where T : class, IInterceptor => Scripted.Container<Documents, IDocuments>(kind, AsOnInterface<T>());

    public class Documents : IDocuments
    {
        public virtual string Delete() => "deleted";
        public virtual string Owner() => "ada";
        public virtual string Describe() => $"of {Owner()}";
        public virtual string Notify(Func<string> listener) => listener();

        public virtual async Task<string> DescribeAsync()
        {
            await Task.Yield();
            return Describe();
        }
    }

    public class Repeating : Documents
    {
        [NeedsRole]
        public override string Delete() => "deleted";
    }

    [AttributeUsage(AttributeTargets.Method)]
    private sealed class NeedsRoleAttribute : Attribute;

    private sealed class RoleCheck : IInterceptor
    {
        public void Intercept(IInvocation invocation)
        {
            if (invocation.Method.GetCustomAttribute<NeedsRoleAttribute>() is not null)
            {
                throw new UnauthorizedAccessException();
            }

            invocation.Proceed();
        }
    }

    private sealed class AsksOwner(Journal journal) : IInterceptor
    {
        public void Intercept(IInvocation invocation)
        {
            System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();
            journal.Add($"{invocation.Method.Name} for {((IDocuments)invocation.InvocationTarget).Owner()}");
            invocation.Proceed();
        }
    }

    private sealed class AsksOwnerLater : IInterceptor
    {
        public void Intercept(IInvocation invocation) => invocation.ReturnValue = RunAsync(invocation, invocation.CaptureProceedInfo());

        private static async Task<string> RunAsync(IInvocation invocation, IInvocationProceedInfo proceed)
        {
            await Task.Delay(20);
            var owner = ((IDocuments)invocation.InvocationTarget).Owner();
            proceed.Invoke();
            return $"{owner}: {await (Task<string>)invocation.ReturnValue}";
        }
    }
}
