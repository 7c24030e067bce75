using System.Reflection;

namespace Interception.Caching;

/// <summary>What is wrong with a marker's tags, and what is likely not meant.</summary>
internal static class TagChecks
{
    public const string WildcardFix =
        "Give the entries a second tag that they share, such as \"products\", and evict that.";

    /// <summary>Why the tags do not fit the method, or null.</summary>
    /// <param name="tags">The tags as the marker has them.</param>
    /// <param name="method">The marked method. Type arguments that are still open pass.</param>
    /// <param name="leftOut">The parameters that no tag may name.</param>
    public static CacheChecks.Refusal? Find(
        IEnumerable<string> tags, MethodInfo method, IEnumerable<ParameterInfo> leftOut)
    {
        try
        {
            var named = tags.SelectMany(tag => new TagTemplate(tag, method).Parameters);
            return named.Intersect(leftOut).FirstOrDefault() is { } unkeyed
                ? new($"a tag names the parameter '{unkeyed.Name}', which is not in the key", "Take [NotInKey] off it.")
                : null;
        }
        catch (FormatException misfit)
        {
            return new(
                misfit.Message,
                "Write a tag such as \"product:{id}\" or \"product:{order.ProductId}\". "
                    + "For a brace itself, write two.");
        }
    }

    public static void WarnOfWildcards(MarkerContext context, IEnumerable<string> tags)
    {
        foreach (var tag in tags.Where(tag => tag.Contains('*', StringComparison.Ordinal)))
        {
            context.Warn(
                $"* is no wildcard, so \"{tag}\" evicts only the entries that have this very tag", WildcardFix);
        }
    }

    /// <summary>Warns of each tag that is made from an argument which a pipe further in may still change.</summary>
    public static void WarnOfPipes(MarkerContext context, IEnumerable<string> tags, int order)
    {
        var piped =
            from tag in tags
            from parameter in new TagTemplate(tag, context.Method).Parameters.Distinct()
            let markers = context.Metadata.Parameters[parameter.Position].GetAll<MarkerAttribute>()
            where markers.Any(marker => IsPipe(marker) && marker.Order >= order)
            select (tag, parameter.Name);
        foreach (var (tag, name) in piped)
        {
            context.Warn(
                $"the tag \"{tag}\" sees '{name}' before its pipes, "
                    + "so an eviction misses the entries of other spellings of that value",
                $"Have the pipes run first: set Order = MarkerOrder.Cache - 1 on each pipe of '{name}'.");
        }
    }

    private static bool IsPipe(MarkerAttribute marker) =>
        Layouts.SelfAndBases(marker.GetType()).Any(level => Layouts.DefinitionOf(level) == typeof(PipeAttribute<>));
}
