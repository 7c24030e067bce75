using System.Reflection;
using System.Runtime.Loader;
using Autofac;
using Interception.Autofac;
using Interception.Testing;
using Microsoft.Extensions.Logging;

namespace Interception.Build.Tests;

[Collection(nameof(Solution))]
public sealed class LanguageTests(Solution solution) : IDisposable
{
    private readonly LogRecorder _log = new() { Level = LogLevel.Warning };

    [Theory]
    [InlineData("FSharp", "OnMember")]
    [InlineData("FSharp", "OnClass")]
    [InlineData("FSharp", "ByComposite")]
    [InlineData("FSharp", "ByRule")]
    [InlineData("FSharp", "PassingAFunction")]
    [InlineData("FSharp", "Heir")]
    [InlineData("FSharp", "BehindInterface")]
    [InlineData("FSharpWoven", "OnMember")]
    [InlineData("FSharpWoven", "OnClass")]
    [InlineData("FSharpWoven", "BehindInterface")]
    [InlineData("FSharpClosed", "OnMember")]
    [InlineData("FSharpClosed", "BehindInterface")]
    public void A_guard_on_a_member_that_FSharp_inlines_is_refused_with_the_fix(string project, string name)
    {
        var type = TypeIn(project, name);
        var guard = (Attribute)type.Assembly.CreateInstance("Shop.DenyAttribute")!;

        var failure = Assert.Throws<InterceptionException>(() => Build(type, options =>
        {
            options.OnProblem = ProblemAction.Warn;
            options.ForMethods(method => method.Class.Type.Name == "ByRule").Append(guard);
        }));

        Assert.Contains("MethodImplOptions.NoInlining", Assert.Single(failure.Problems, problem => problem.Id == "INT019").Fix);
    }

    [Theory]
    [InlineData("Kept", "Open")]
    [InlineData("Kept", "Virtual")]
    [InlineData("Large", "Task")]
    [InlineData("Large", "Async")]
    [InlineData("Large", "Calls")]
    public async Task A_guard_on_a_member_that_FSharp_does_not_inline_is_asked_from_any_assembly(string name, string member)
    {
        var caller = Load("FSharpCaller", "FSharp.Core", "FSharp");
        var type = AssemblyLoadContext.GetLoadContext(caller)!.Assemblies.Single(loaded => loaded.GetName().Name == "FSharp").GetType($"Shop.{name}")!;
        using var container = Build(type);

        foreach (var calls in new[] { type.Assembly.GetType("Shop.Calls")!, caller.GetType("Caller.Calls")! })
        {
            await Assert.ThrowsAsync<GuardRefusedException>(() => Call(calls, member, type, container) as Task ?? Task.CompletedTask);
        }

        Assert.Equal(name == "Large" ? 1 : 0, _log.Entries.Length);
    }

    [Fact]
    public void A_debug_build_asks_the_guard_and_warns_of_the_optimized_one()
    {
        var type = TypeIn("FSharpDebug", "OnMember");
        using var container = Build(type);

        Assert.Throws<GuardRefusedException>(() => Call(type.Assembly.GetType("Shop.Calls")!, "Open", type, container));
        Assert.StartsWith("INT019", Assert.Single(_log.Entries).Message);
    }

    [Theory]
    [InlineData("Logged")]
    [InlineData("WholeBehindInterface")]
    public void An_inlined_member_that_lets_no_caller_past_a_guard_is_a_warning(string name)
    {
        using var container = Build(TypeIn("FSharp", name));

        Assert.StartsWith("INT019", Assert.Single(_log.Entries).Message);
    }

    [Theory]
    [InlineData("VisualBasic", "InAsync", "Run_Later")]
    [InlineData("VisualBasic", "InIterator", "Run")]
    [InlineData("VisualBasic", "InLambda", "a lambda")]
    [InlineData("VisualBasic", "InAsyncLambda", "a lambda")]
    [InlineData("VisualBasic", "LateBound", "Run")]
    [InlineData("FSharp", "InTask", "Run")]
    [InlineData("FSharp", "InAsync", "Run")]
    [InlineData("FSharp", "InSequence", "Run")]
    [InlineData("FSharp", "InClosure`1", "Run")]
    [InlineData("FSharp", "InInnerFunction", "repeat")]
    [InlineData("FSharp", "Nested+InModule", "Run")]
    [InlineData("FSharpDebug", "InTask", "Run")]
    [InlineData("FSharpDebug", "InAsync", "Run")]
    [InlineData("FSharpDebug", "InInnerFunction", "repeat")]
    public void An_instance_that_calls_its_own_guarded_method_from_generated_code_is_refused(string project, string name, string caller)
    {
        var failure = Assert.Throws<InterceptionException>(() => BuildWithInstance(TypeIn(project, name)));

        var problem = Assert.Single(failure.Problems);
        Assert.Equal("INT010", problem.Id);
        Assert.Contains($": {caller} calls the method from inside the object", problem.Cause);
    }

    [Theory]
    [InlineData("VisualBasic")]
    [InlineData("FSharp")]
    [InlineData("FSharpDebug")]
    public void An_instance_may_call_the_guarded_method_of_another(string project)
    {
        var type = TypeIn(project, "OnAnother");
        var contract = type.GetInterface("IVault")!;
        using var container = BuildWithInstance(type);

        Assert.Throws<GuardRefusedException>(() => contract.GetMethod("Open")!.CreateDelegate<Func<string>>(container.Resolve(contract))());
    }

    [Theory]
    [InlineData("VisualBasic", "WithWrittenGuard")]
    [InlineData("FSharp", "WithWrittenGuard")]
    [InlineData("VisualBasicWoven", "LateBound")]
    [InlineData("VisualBasicWoven", "InIterator")]
    [InlineData("FSharpWoven", "InSequence")]
    [InlineData("FSharpWoven", "InTask")]
    public async Task A_woven_instance_asks_the_guard_when_it_calls_itself(string project, string name)
    {
        var type = TypeIn(project, name);
        using var container = BuildWithInstance(type);
        var instance = container.Resolve(type.GetInterface("IVault")!);

        Assert.IsType(type, instance);
        await Assert.ThrowsAsync<GuardRefusedException>(() =>
        {
            var result = type.GetMethod("Run")!.Invoke(instance, BindingFlags.DoNotWrapExceptions, null, [], null);
            return result as Task ?? Task.FromResult(((IEnumerable<string>)result!).Single());
        });
    }

    public void Dispose() => _log.Dispose();

    private static object? Call(Type calls, string member, Type service, IContainer container) =>
        calls.GetMethod(member, [service])!.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [container.Resolve(service)], null);

    // The guard comes by rule, since the step would weave a class on which it is written.
    private static IContainer BuildWithInstance(Type type)
    {
        var guard = (Attribute)type.Assembly.CreateInstance("Shop.DenyAttribute")!;
        var builder = new ContainerBuilder();
        builder.RegisterInterception(options => options.ForMethods(method => method.Info.Name.EndsWith("Open", StringComparison.Ordinal)).Append(guard));
        builder.RegisterInstance(Activator.CreateInstance(type.IsGenericType ? type.MakeGenericType(typeof(int)) : type)!).As(type.GetInterface("IVault")!);
        return builder.Build();
    }

    private IContainer Build(Type type, Action<InterceptionOptions>? configure = null)
    {
        var builder = new ContainerBuilder();
        builder.RegisterInterception(configure);
        builder.RegisterInstance<ILoggerFactory>(_log);
        builder.RegisterType(type).As(type.GetInterface("IVault") ?? type);
        return builder.Build();
    }

    private Type TypeIn(string project, string name) =>
        (project is "VisualBasic" or "VisualBasicWoven" ? Load(project) : Load(project, "FSharp.Core")).GetType($"Shop.{name}", throwOnError: true)!;

    private Assembly Load(string project, params string[] references) =>
        Solution.Load([.. references.Append(project).Select(assembly => solution.Built(project, assembly))]);
}
