using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception.EntityFrameworkCore;

/// <summary>Reads a class's hooks, and says which of them could never run.</summary>
internal sealed class TrackerReader
{
    private const EntityEvent AllEvents = EntityEvent.Save | EntityEvent.Delete | EntityEvent.Unchanged;
    private const string ParameterFix =
        "Take the entity, an EntityChange and a CancellationToken, each at most once, "
            + "and take services in the constructor.";

    private readonly Type _type;
    private readonly Type[] _entityTypes;

    public TrackerReader(ClassMetadata metadata)
    {
        _type = metadata.Class.Type;
        var trackerAttributes = metadata.Class.Metadata.GetAll<ITrackerAttribute>();
        _entityTypes = [.. trackerAttributes.Select(tracker => tracker.EntityType).Distinct()];
        var methods = metadata.Methods
            .Where(method => method.Metadata.Has<IHookAttribute>())
            .OrderBy(method => Types.Hierarchy(method.Info.DeclaringType!).Count())
            .ThenBy(method => method.Info.MetadataToken)
            .ToList();

        if (_entityTypes.Length == 0)
        {
            methods.ForEach(method => Report(
                DataProblemIds.NotATracker,
                method,
                $"{Names.Short(_type)} is no event tracker",
                "Put [EventTrackerFor<TEntity>] on the class."));
        }
        else if (methods.Count == 0)
        {
            Problems.Add(new(
                DataProblemIds.TrackerNeverRuns,
                Names.Full(_type),
                "The event tracker has no hooks.",
                "Put [Pre] or [Post] on one of its methods."));
        }
        else if (_type.IsGenericTypeDefinition)
        {
            Problems.Add(new(
                DataProblemIds.TrackerNeverRuns,
                Names.Full(_type),
                "The event tracker is an open generic, and nothing says which type arguments it should have.",
                "Register a closed form of it, or track a base class or interface with a class that is not generic."));
        }
        else
        {
            methods.ForEach(Read);
        }
    }

    /// <summary>The hooks that can run: a base class's first, then as they are written.</summary>
    public List<HookMethod> Hooks { get; } = [];

    public List<InterceptionProblem> Problems { get; } = [];

    private static (string Cause, string Fix)? ProblemOf(ScannedMethod method) => method.Info switch
    {
        _ when method.Method.LeftOutBecause is { } reason => (reason, "Put it on an ordinary public instance method."),
        { IsGenericMethodDefinition: true } => ("the method is generic", "Take the entity as the tracked type."),
        var info when IsAsyncVoid(info) => ("a save cannot wait for an async void method", "Return Task."),
        { ReturnType: var returned } when !IsWithoutResult(returned) => (
            $"nothing would read the {Names.Short(returned)} that it returns",
            "Return void, Task or ValueTask. To stop a save, throw from a [Pre] hook."),
        _ when method.Metadata.GetAll<IHookAttribute>().FirstOrDefault(HasUnknownEvent) is { } use =>
            ($"{(int)use.Events} is not an EntityEvent", "Name Insert, Update, Save, Delete or Unchanged."),
        _ when method.Metadata.GetAll<PostAttribute>().Any(use => use.Events.HasFlag(EntityEvent.Unchanged)) => (
            "a save writes nothing for an unchanged entity, so there is nothing to run after",
            "Take EntityEvent.Unchanged in a [Pre] hook only."),
        _ when method.Metadata.GetAll<PreAttribute>().FirstOrDefault(HasUnknownMode) is { } use => (
            $"{(int)use.OnFailedSave} is not a FailedSave",
            "Set OnFailedSave to either FailedSave.Undo or FailedSave.Keep."),
        _ => null,
    };

    private static bool IsAsyncVoid(MethodInfo method) =>
        method.ReturnType == typeof(void) && method.IsDefined(typeof(AsyncStateMachineAttribute), inherit: false);

    private static bool IsWithoutResult(Type returned) =>
        returned == typeof(void) || returned == typeof(Task) || returned == typeof(ValueTask);

    private static bool HasUnknownEvent(IHookAttribute use) => use.Events == 0 || (use.Events & ~AllEvents) != 0;

    private static bool HasUnknownMode(PreAttribute use) => !Enum.IsDefined(use.OnFailedSave);

    private void Read(ScannedMethod method)
    {
        var parameters = method.Info.GetParameters();
        if ((ProblemOf(method) ?? ProblemOf(parameters)) is var (cause, fix))
        {
            Report(DataProblemIds.WrongHookSignature, method, cause, fix);
            return;
        }

        var entity = Array.Find(parameters, parameter => HookMethod.ArgumentFor(parameter) == HookArgument.Entity);
        var taken = entity is null ? _entityTypes : Array.FindAll(_entityTypes, entity.ParameterType.IsAssignableFrom);
        Hooks.Add(new HookMethod(method, taken));
    }

    private (string Cause, string Fix)? ProblemOf(ParameterInfo[] parameters)
    {
        var misfit = Array.Find(parameters, parameter =>
            HookMethod.ArgumentFor(parameter) == HookArgument.Entity
            && !Array.Exists(_entityTypes, parameter.ParameterType.IsAssignableFrom));
        if (misfit is not null)
        {
            var tracked = string.Join(" or ", _entityTypes.Select(Names.Short));
            var type = Names.Short(misfit.ParameterType);
            var cause = $"its parameter '{misfit.Name}' is of type {type}, which cannot take every {tracked}";
            return (cause, ParameterFix);
        }

        var ofOneKind = parameters.GroupBy(HookMethod.ArgumentFor).FirstOrDefault(kind => kind.Count() > 1);
        return ofOneKind?.ToArray() is [var first, var second, ..]
            ? ($"its parameters '{first.Name}' and '{second.Name}' would get the same value", ParameterFix)
            : null;
    }

    private void Report(string id, ScannedMethod method, string cause, string fix)
    {
        var attribute = Names.Attribute(method.Metadata.Get<IHookAttribute>()!.GetType());
        Problems.Add(new(id, Names.Of(_type, method.Info), $"{attribute} cannot run here: {cause}.", fix));
    }
}
