using System.Collections;
using System.Collections.Immutable;
using System.Collections.ObjectModel;
using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception.Caching;

/// <summary>
/// Chooses the layout of a type. The framework's types are refused unless they are known to be plain data.
/// </summary>
internal static class Layouts
{
    private const int MaxNesting = 12;

    private static readonly ConditionalWeakTable<Type, Layout> Chosen = [];

    // The framework's types whose fields are their whole state, and mean the same in another process. List<> is here
    // for its subclasses.
    private static readonly HashSet<Type> PlainFields =
    [
        typeof(object), typeof(ValueType), typeof(KeyValuePair<,>),
        typeof(List<>), typeof(Queue<>), typeof(Stack<>), typeof(Collection<>),
        typeof(ReadOnlyCollection<>), typeof(ReadOnlyDictionary<,>), typeof(ReadOnlySet<>), typeof(ImmutableArray<>),
        typeof(Version), typeof(Index), typeof(Range), typeof(BigInteger), typeof(Complex), typeof(DBNull),
    ];

    public static Layout Of(Type type) => Chosen.GetValue(type, Choose);

    public static bool IsOfFramework(Type type) => type.Namespace?.Split('.')[0] is "System" or "Microsoft";

    public static bool IsHiddenInFramework(Type type) => IsOfFramework(type) && !DefinitionOf(type).IsVisible;

    public static Type DefinitionOf(Type type) => type.IsGenericType ? type.GetGenericTypeDefinition() : type;

    /// <summary>The type and its base classes, nearest first.</summary>
    public static IEnumerable<Type> SelfAndBases(Type type)
    {
        for (var next = type; next is not null; next = next.BaseType)
        {
            yield return next;
        }
    }

    public static bool IsCollectionInterface(Type type) =>
        type.IsInterface
        && type.IsAssignableTo(typeof(IEnumerable))
        && type.Namespace?.StartsWith("System.Collections", StringComparison.Ordinal) == true;

    private static Layout Choose(Type type)
    {
        if (type.IsGenericParameter || type == typeof(object))
        {
            return new OpenLayout(type);
        }

        if (WhyNotData(type) is { } why)
        {
            return new RefusedLayout(type, why) { IsData = false };
        }

        if (WhyNotCopied(type) is { } whyNotCopied)
        {
            return new RefusedLayout(type, whyNotCopied);
        }

        if (type.IsSZArray)
        {
            return ScalarLayout.For(type) ?? (Layout)new ArrayLayout(type);
        }

        if (((Layout?)ScalarLayout.For(type) ?? CollectionLayout.For(type)) is { } known)
        {
            return known;
        }

        if (SelfAndBases(type).FirstOrDefault(IsOpaque) is { } opaque)
        {
            var derives = opaque == type ? "" : $"derives from {TypeNames.Short(opaque)}, which ";
            return new RefusedLayout(type, $"{derives}is not among the framework's types that the cache can copy");
        }

        return type.IsAbstract ? new OpenLayout(type) : new FieldsLayout(type);
    }

    private static string? WhyNotData(Type type) => type switch
    {
        { IsPointer: true } or { IsFunctionPointer: true } or { IsByRef: true } => "is a pointer",
        { IsByRefLike: true } => "is a ref struct",
        _ when type.IsAssignableTo(typeof(Delegate)) => "is a delegate",
        _ when type.IsAssignableTo(typeof(IQueryable)) => "is a query that has not run",
        _ when NestingOf(type) > MaxNesting => "is nested too deeply",
        _ => null,
    };

    private static string? WhyNotCopied(Type type) => type switch
    {
        { IsArray: true, IsSZArray: false } => "has more than one dimension",
        _ when type.IsAssignableTo(typeof(IDisposable)) || type.IsAssignableTo(typeof(IAsyncDisposable)) =>
            "is disposable",
        _ when HasFinalizer(type) => "has a finalizer",
        _ when IsInlineBuffer(type) => "is an inline buffer",
        _ => null,
    };

    private static bool IsOpaque(Type type) =>
        IsOfFramework(type)
        && !PlainFields.Contains(DefinitionOf(type))
        && !IsTuple(type)
        && !IsCollectionInterface(type);

    private static bool IsTuple(Type type) => !type.IsInterface && type.IsAssignableTo(typeof(ITuple));

    private static bool HasFinalizer(Type type) =>
        type.GetMethod("Finalize", BindingFlags.Instance | BindingFlags.NonPublic, [])?.DeclaringType is { } owner
        && owner != typeof(object);

    // Reflection shows only the first item of an inline array or a fixed buffer.
    private static bool IsInlineBuffer(Type type) =>
        type.IsDefined(typeof(InlineArrayAttribute), inherit: false)
        || type.IsDefined(typeof(UnsafeValueTypeAttribute), inherit: false);

    // The depth is limited because a generic class may hold ever larger forms of itself: Node<T> a Node<List<T>>.
    private static int NestingOf(Type type) => type.HasElementType
        ? 1 + NestingOf(type.GetElementType()!)
        : 1 + type.GenericTypeArguments.Select(NestingOf).DefaultIfEmpty().Max();
}
