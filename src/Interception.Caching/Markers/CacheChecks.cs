using System.Reflection;

namespace Interception.Caching;

/// <summary>The reasons why a method cannot be cached, or cannot evict.</summary>
internal static class CacheChecks
{
    public const string NeedsAllCode = "The cache reads the members of arguments and results by reflection, and trimming removes them.";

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
            return new("the method has [Evict], and a hit would not run it", "Cache the method that reads, and evict on the one that writes.");
        }

        if (IsKeyPart(context))
        {
            return new("the method gives a part of the key", "Take [Cache] off the method.");
        }

        var parameters = context.Method.GetParameters();
        if (parameters.FirstOrDefault(parameter => parameter.ParameterType.IsByRef && (parameter.IsOut || !parameter.IsIn)) is { } written)
        {
            return new($"a hit could not set the ref or out parameter '{written.Name}'", "Return all that the method gives in one value.");
        }

        return KeyedParameters(context.Method, context.Metadata).FirstOrDefault(parameter => TypeOf(parameter).IsByRefLike) is { } span
            ? new($"the parameter '{span.Name}' is a ref struct, which no key can contain", "Take a string or an array.")
            : null;
    }

    public static Refusal? OfSettings(MarkerContext context, CacheAttribute marker) => marker switch
    {
        { Seconds: <= 0 } => new($"Seconds is {marker.Seconds}", "Set it to 1 or more."),
        { WaitSeconds: <= 0 or > LongestWaitSeconds } => new($"WaitSeconds is {marker.WaitSeconds}", $"Set it to between 1 and {LongestWaitSeconds}."),
        { Tags: null } => new("Tags is null", "Leave it out."),
        _ when context.Source.Level == MetadataLevel.Class && context.Metadata.Has<EvictAttribute>() =>
            new("the class has [Evict] too, so it is not clear whether the method reads or writes", "Put one of the two on each method."),
        _ => null,
    };

    /// <summary>What the types of the parameters and the result show. Type arguments that are still open pass.</summary>
    public static Refusal? OfTypes(MethodInfo method, Type result, Metadata metadata, CacheAttribute marker)
    {
        var keyed = KeyedParameters(method, metadata);
        foreach (var parameter in keyed)
        {
            if (WhyNoKey(TypeOf(parameter)) is { } why)
            {
                var fix = "Pass plain data, such as an id. If the result does not depend on the parameter, put [NotInKey] on it.";
                return new($"the parameter '{parameter.Name}' has no faithful key: {why}", fix);
            }
        }

        return TypeSurvey.Of(result).Obstacle is { } obstacle
            ? new($"its result cannot be stored whole: {obstacle}", "Return plain data, such as a record or a list of them.")
            : OfTags(marker.Tags, method, [.. method.GetParameters().Except(keyed)]);
    }

    public static Refusal? OfTags(IEnumerable<string> tags, MethodInfo method, ParameterInfo[] leftOut)
    {
        try
        {
            var named = tags.SelectMany(tag => new TagTemplate(tag, method).Parameters).Intersect(leftOut).FirstOrDefault();
            return named is null ? null : new($"a tag names the parameter '{named.Name}', which is not in the key", "Take [NotInKey] off it.");
        }
        catch (FormatException misfit)
        {
            return new(misfit.Message, "Write a tag such as \"product:{id}\" or \"product:{order.ProductId}\". For a brace itself, write two.");
        }
    }

    public static void RequireHybridCache(MarkerContext context) =>
        context.RefuseUnless(CacheStore.CanBeMadeFrom, "the container gives no HybridCache", "Call services.AddHybridCache().");

    /// <summary>Where fields are out of sight, different arguments would get one key.</summary>
    public static Refusal? OfPlatform() =>
        // The name is put together here so that the trimmer cannot see which class is meant.
        typeof(CacheChecks).Assembly.GetType($"{typeof(CacheChecks).FullName}+{nameof(Witness)}") is null
            ? new("the app is trimmed or native, which hides the fields that keys and entries are made of", "Call HybridCache yourself, or do not trim.")
            : null;

    /// <summary>A marker on a class is meant for the methods that it fits.</summary>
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

    public static Type TypeOf(ParameterInfo parameter) => parameter.ParameterType.IsByRef ? parameter.ParameterType.GetElementType()! : parameter.ParameterType;

    public static bool IsKeyPart(MarkerContext context) =>
        context.TargetType.IsAssignableTo(typeof(ICacheKeyContributor))
        && context.Method.Name.Split('.')[^1] == nameof(ICacheKeyContributor.GetKeyPart) && context.Method.GetParameters() is [];

    private static string? WhyNoKey(Type type)
    {
        // Such a parameter is most often a service, whose fields do not show what it will answer.
        var isVague = type == typeof(object) || (type.IsInterface && !Layouts.IsCollectionInterface(type));
        return TypeSurvey.Of(type).Obstacle ?? (isVague ? $"{TypeNames.Short(type)} does not show what it contains" : null);
    }

    /// <summary>The two texts of <see cref="MarkerContext.Refuse"/>.</summary>
    public sealed record Refusal(string Cause, string Fix);

    /// <summary>Nothing uses this class, so it is gone if the package has been trimmed.</summary>
    private static class Witness;
}
