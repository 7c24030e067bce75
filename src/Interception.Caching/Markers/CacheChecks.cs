using System.Reflection;

namespace Interception.Caching;

/// <summary>The reasons why a method cannot be cached, or cannot evict.</summary>
internal static class CacheChecks
{
    public const string NeedsAllCode =
        "The cache reads the members of arguments and results by reflection, and trimming removes them.";

    private const int LongestWaitSeconds = 24 * 60 * 60;

    /// <summary>Why the method is not of the kind that a cache is for.</summary>
    public static Refusal? OfShape(MarkerContext context)
    {
        if (context.Shape is MethodShape.AsyncStream or MethodShape.Iterator)
        {
            return new("the method returns a stream", "Return a list.");
        }

        if (context.ResultType == typeof(NoResult))
        {
            return new("the method returns no value", "Take [Cache] off the method.");
        }

        if (Has<EvictAttribute>(context, MetadataLevel.Method))
        {
            return new(
                "the method has [Evict], and a hit would not run it",
                "Cache the method that reads, and evict on the one that writes.");
        }

        if (IsKeyPart(context))
        {
            return new("the method gives a part of the key", "Take [Cache] off the method.");
        }

        var parameters = context.Method.GetParameters();
        if (parameters.FirstOrDefault(IsRefOrOut) is { } written)
        {
            return new(
                $"a hit could not set the ref or out parameter '{written.Name}'",
                "Return all that the method gives in one value.");
        }

        var keyed = KeyedParameters(context.Method, context.Metadata);
        return keyed.FirstOrDefault(parameter => TypeOf(parameter).IsByRefLike) is { } span
            ? new(
                $"the parameter '{span.Name}' is a ref struct, which no key can contain",
                "Take a string or an array.")
            : null;
    }

    public static Refusal? OfSettings(MarkerContext context, CacheAttribute marker) => marker switch
    {
        { Seconds: <= 0 } => new($"Seconds is {marker.Seconds}", "Set it to 1 or more."),
        { WaitSeconds: <= 0 or > LongestWaitSeconds } =>
            new($"WaitSeconds is {marker.WaitSeconds}", $"Set it to between 1 and {LongestWaitSeconds}."),
        { Tags: null } => new("Tags is null", "Leave it out."),
        { SkipInnerGuards: null } => new("SkipInnerGuards is null", "Leave it out."),
        _ when !Array.TrueForAll(marker.SkipInnerGuards, IsGuardOrMarker) =>
            new(
                "SkipInnerGuards has a type that is neither a guard nor a marker",
                "List the class or the attribute of each guard."),
        _ when context.Source.Level == MetadataLevel.Class && context.Metadata.Has<EvictAttribute>() =>
            new(
                "the class has [Evict] too, so it is not clear whether the method reads or writes",
                "Put one of the two on each method."),
        _ => null,
    };

    /// <summary>
    /// Why the declared types of the parameters or of the result cannot be cached, or null. Type arguments that are
    /// still open pass.
    /// </summary>
    /// <param name="method">The cached method.</param>
    /// <param name="result">Its result, with any task taken off.</param>
    /// <param name="metadata">The method's metadata.</param>
    /// <param name="serializers">The application's serializers. Null before the container is built.</param>
    public static Refusal? OfTypes(MethodInfo method, Type result, Metadata metadata, Serializers? serializers)
    {
        const string PassData =
            "Pass plain data, such as an id. If the result does not depend on the parameter, put [NotInKey] on it.";
        foreach (var parameter in KeyedParameters(method, metadata))
        {
            var (type, noKey) = (TypeOf(parameter), $"the parameter '{parameter.Name}' has no faithful key");
            if (ObstacleIn(type, serializers) is { } inParameter)
            {
                return Refusal.For(inParameter, noKey, PassData);
            }

            // Such a parameter is most often a service, whose fields do not show what it will answer.
            var hidesItsContent = type == typeof(object) || (type.IsInterface && !Layouts.IsCollectionInterface(type));
            if (hidesItsContent && serializers?.For(type) is null)
            {
                var cause = $"{noKey}: {TypeNames.Short(type)} does not show what it contains";
                return new(cause, PassData) { MayHaveSerializer = type.IsInterface };
            }
        }

        const string ReturnData = "Return plain data, such as a record or a list of them.";
        return ObstacleIn(result, serializers) is { } inResult
            ? Refusal.For(inResult, "its result cannot be stored whole", ReturnData)
            : null;
    }

    public static Refusal? OfTags(MethodInfo method, Metadata metadata, CacheAttribute marker) =>
        TagChecks.Find(marker.Tags, method, method.GetParameters().Except(KeyedParameters(method, metadata)));

    /// <summary>Has the types checked again when the container can say which of them have a serializer.</summary>
    public static void RequireSerializers(MarkerContext context)
    {
        var (method, result, metadata) = (context.Method, context.ResultType, context.Metadata);
        context.RefuseIf(root =>
        {
            var refusal = OfTypes(method, result, metadata, CacheStore.Of(root)?.Serializers);
            return refusal is null ? null : (refusal.Cause, refusal.Fix);
        });
    }

    public static void RequireHybridCache(MarkerContext context) =>
        context.RefuseUnless(
            CacheStore.CanBeMadeFrom,
            "the container gives no HybridCache",
            "Call services.AddHybridCache().");

    /// <summary>
    /// Refuses a trimmed or native app. Reflection may not see all fields there, so different arguments could get the
    /// same key.
    /// </summary>
    public static Refusal? OfPlatform() =>
        // The name is put together here so that the trimmer cannot see which class is meant.
        typeof(CacheChecks).Assembly.GetType($"{typeof(CacheChecks).FullName}+{nameof(TrimmingProbe)}") is null
            ? new(
                "the app is trimmed or native, which hides the fields that keys and entries are made of",
                "Call HybridCache yourself, or do not trim.")
            : null;

    /// <summary>
    /// Skips the method if the marker is on the class, and so is meant only for the methods that it fits. Otherwise
    /// refuses it.
    /// </summary>
    public static void SkipOrRefuse(MarkerContext context, Refusal refusal)
    {
        if (context.Source.Level == MetadataLevel.Class)
        {
            context.Skip(refusal.Cause);
        }
        else
        {
            context.Refuse(refusal.Cause, refusal.Fix);
        }
    }

    public static bool Has<TMarker>(MarkerContext context, MetadataLevel level) =>
        context.Metadata.Entries.Any(entry => entry.Attribute is TMarker && entry.Level == level);

    public static ParameterInfo[] KeyedParameters(MethodInfo method, Metadata metadata) =>
    [
        .. method.GetParameters().Where(parameter =>
            (Nullable.GetUnderlyingType(TypeOf(parameter)) ?? TypeOf(parameter)) != typeof(CancellationToken)
            && !metadata.Parameters[parameter.Position].Has<NotInKeyAttribute>()),
    ];

    public static Type TypeOf(ParameterInfo parameter) =>
        parameter.ParameterType.IsByRef ? parameter.ParameterType.GetElementType()! : parameter.ParameterType;

    public static bool IsKeyPart(MarkerContext context) =>
        context.TargetType.IsAssignableTo(typeof(ICacheKeyContributor))
        && context.Method.Name.Split('.')[^1] == nameof(ICacheKeyContributor.GetKeyPart)
        && context.Method.GetParameters() is [];

    private static bool IsRefOrOut(ParameterInfo parameter) =>
        parameter.ParameterType.IsByRef && (parameter.IsOut || !parameter.IsIn);

    private static bool IsGuardOrMarker(Type? type) =>
        typeof(IGuard).IsAssignableFrom(type) || typeof(MarkerAttribute).IsAssignableFrom(type);

    private static TypeObstacle? ObstacleIn(Type type, Serializers? serializers)
    {
        if (serializers is null)
        {
            return TypeObstacle.In(type);
        }

        // Whether a generic type has a serializer shows only when a call has closed it.
        var obstacle = serializers.ObstacleIn(type);
        return obstacle is { ToSerialize.ContainsGenericParameters: true } ? null : obstacle;
    }

    /// <summary>The two texts of <see cref="MarkerContext.Refuse"/>.</summary>
    public sealed record Refusal(string Cause, string Fix)
    {
        /// <summary>Whether it is about a type for which the container may have a serializer.</summary>
        public bool MayHaveSerializer { get; init; }

        public static Refusal For(TypeObstacle obstacle, string subject, string fix) =>
            new($"{subject}: {obstacle.Cause}", obstacle.Advice is null ? fix : $"{fix} {obstacle.Advice}.")
            {
                MayHaveSerializer = obstacle.Advice is not null,
            };
    }

    /// <summary>Nothing uses this class, so it is gone if the package has been trimmed.</summary>
    private static class TrimmingProbe;
}
