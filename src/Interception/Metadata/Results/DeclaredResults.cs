using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// One container's result types. A value is judged by its own type, which may be narrower than the one that its method
/// returns.
/// </summary>
internal sealed class DeclaredResults(ResultType[] declared, bool usesConventions)
{
    private readonly ConditionalWeakTable<Type, ResultType?> _byType = [];
    private readonly bool _isEmpty = declared is [] && !usesConventions;

    public static DeclaredResults None { get; } = new([], usesConventions: false);

    /// <summary>The declaration that covers the type, or null.</summary>
    public ResultType? Find(Type type) =>
        _isEmpty ? null : _byType.GetOrAdd(type, static (key, results) => results.Search(key), this);

    public bool IsFailure<T>(T result) => DeclarationOf(result)?.IsFailure(result!) == true;

    public bool IsTransientFailure<T>(T result) =>
        DeclarationOf(result) is { IsTransient: { } isTransient } type
        && type.IsFailure(result!)
        && isTransient(result!);

    // A struct is not boxed unless its type is declared.
    private ResultType? DeclarationOf<T>(T result) =>
        _isEmpty || result is null ? null : Find(typeof(T).IsValueType ? typeof(T) : result.GetType());

    private ResultType? Search(Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        var covering = Array.FindAll(declared, candidate => candidate.Type.IsAssignableFrom(type));
        var narrowest = Array.FindLast(covering, candidate =>
            !Array.Exists(covering, other => IsNarrower(other.Type, candidate.Type)));
        return narrowest ?? (usesConventions ? ResultConventions.Find(type) : null);
    }

    private static bool IsNarrower(Type type, Type than) => type != than && type.IsAssignableTo(than);
}
