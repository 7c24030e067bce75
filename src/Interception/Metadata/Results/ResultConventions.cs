using System.Reflection;

namespace Interception;

/// <summary>
/// Recognises a result type by its name and its flag, with no reference to the library that it comes from.
/// </summary>
internal static class ResultConventions
{
    private const BindingFlags Members = BindingFlags.Instance | BindingFlags.Public | BindingFlags.DeclaredOnly;

    // The name keeps out an entity that happens to have such a flag, as a log line has IsError.
    private static readonly string[] NameEndings = ["Result", "ResultBase", "Outcome", "ErrorOr", "OrError"];

    private static readonly (string Name, bool OnFailure)[] Flags =
        [("IsSuccess", false), ("Succeeded", false), ("IsFailure", true), ("IsFailed", true), ("IsError", true)];

    /// <summary>The declaration that the conventions give the type, or null if it is no result.</summary>
    public static ResultType? Find(Type type) => FlagOf(type) switch
    {
        (PropertyInfo property, var onFailure) => new(type, result => Read(property, result) == onFailure),
        (FieldInfo field, var onFailure) => new(type, result => (bool)field.GetValue(result)! == onFailure),
        _ => null,
    };

    /// <summary>
    /// The warning for an undeclared type that the conventions would take, or null. It is one text for all uses of the
    /// type.
    /// </summary>
    public static InterceptionProblem? WarningFor(Type type)
    {
        type = Types.Definition(Nullable.GetUnderlyingType(type) ?? type);
        if (FlagOf(type) is not var (flag, onFailure))
        {
            return null;
        }

        // One declaration of a base type or an interface covers every Result<T>.
        var bases = type.IsGenericType ? Types.Levels(type) : [];
        var shared = bases.FirstOrDefault(level => !level.IsGenericType && IsNamedLikeResult(level)) ?? type;
        var add = $"options.Results.Add<{Names.OfClass(shared)}>";
        var test = FlagOf(shared) is var (own, ownOnFailure) ? $"{(ownOnFailure ? "" : "!")}result.{own.Name}" : "...";
        var declaration = Platform.IsTrimmed ? $"{add}(result => {test})" : "options.Results.UseConventions()";
        return new(
            ProblemIds.UndeclaredResult,
            Names.Full(type),
            "The type looks like a result, but is not declared as one. "
            + $"So a value whose {flag.Name} is {(onFailure ? "true" : "false")} counts as a success: "
            + "[Transactional] commits it and [Cache] stores it. [CatchError] answers with the type's default.",
            $"Add {declaration} where interception is set up. "
            + $"If no value of it is to count as a failure, add {add}(_ => false).")
        { IsWarning = true };
    }

    private static (MemberInfo Member, bool OnFailure)? FlagOf(Type type)
    {
        if (type.IsGenericParameter || !Types.Levels(type).Any(IsNamedLikeResult))
        {
            return null;
        }

        foreach (var (name, onFailure) in Flags)
        {
            var named = Types.Levels(type).SelectMany(level => level.GetMember(name, Members));
            if (named.FirstOrDefault(IsFlag) is { } member)
            {
                return (member, onFailure);
            }
        }

        return null;
    }

    private static bool Read(PropertyInfo flag, object result) =>
        (bool)flag.GetValue(result, BindingFlags.DoNotWrapExceptions, null, null, null)!;

    private static bool IsNamedLikeResult(Type type) =>
        Array.Exists(NameEndings, ending => type.Name.Split('`')[0].EndsWith(ending, StringComparison.Ordinal));

    private static bool IsFlag(MemberInfo member) => member switch
    {
        PropertyInfo property => property.PropertyType == typeof(bool) && property.GetMethod is { IsPublic: true },
        FieldInfo field => field.FieldType == typeof(bool),
        _ => false,
    };
}
