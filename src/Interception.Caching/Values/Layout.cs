using System.Reflection;

namespace Interception.Caching;

/// <summary>
/// How the objects of one exact type are written as bytes and read back. Keys and stored results share it. What it
/// writes is part of <see cref="Format"/>.
/// </summary>
internal abstract class Layout(Type type)
{
    public Type Type => type;

    /// <summary>The places in such an object that hold other values.</summary>
    public virtual IReadOnlyList<Part> Parts => [];

    /// <summary>
    /// The parts, or for an interface such as <c>IList&lt;T&gt;</c>, which has none, the types of its items.
    /// </summary>
    public IEnumerable<Part> PartsAndItems => this is OpenLayout && Layouts.IsCollectionInterface(type)
        ? type.GenericTypeArguments.Select(item => new Part(null, item))
        : Parts;

    public abstract void Write(object value, ValueWriter writer);

    public abstract object Read(ValueReader reader);

    /// <summary>A field, or the items of a collection, which have no name.</summary>
    public readonly record struct Part(string? Name, Type Type);
}

/// <summary>
/// The layout of <see cref="object"/>, an interface or an abstract class. It writes nothing itself: each value is
/// written with the layout of its own class.
/// </summary>
internal sealed class OpenLayout(Type type) : Layout(type)
{
    public override void Write(object value, ValueWriter writer) =>
        throw new NotCopyableException("a bare object has nothing but its identity");

    public override object Read(ValueReader reader) => throw new InvalidDataException();
}

/// <summary>
/// The layout of a type that the cache cannot copy, such as a disposable one. Writing such a value throws.
/// </summary>
internal sealed class RefusedLayout(Type type, string why) : Layout(type)
{
    private const BindingFlags OwnFields =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    /// <summary>Why the type is refused. It completes a sentence that begins with the type's name.</summary>
    public string Why => why;

    /// <summary>Whether a serializer could take such an object. A delegate, a query or a pointer is no data.</summary>
    public bool IsData { get; init; } = true;

    /// <summary>
    /// What a serializer is likely to write of it: its items, and the fields that are not the framework's.
    /// </summary>
    public override IReadOnlyList<Part> Parts => !IsData ? [] :
    [
        .. (Type.IsArray ? [Type.GetElementType()!] : Type.GenericTypeArguments).Select(item => new Part(null, item)),
        .. Layouts.SelfAndBases(Type).Where(owner => !Layouts.IsOfFramework(owner))
            .SelectMany(owner => owner.GetFields(OwnFields))
            .Select(held => new Part(held.Name, held.FieldType))
            .OrderBy(part => part.Name, StringComparer.Ordinal),
    ];

    public override void Write(object value, ValueWriter writer) =>
        throw new NotCopyableException($"{TypeNames.Short(Type)} {why}");

    public override object Read(ValueReader reader) => throw new InvalidDataException();
}
