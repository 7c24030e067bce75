namespace Interception.Caching;

/// <summary>
/// How the objects of one exact type are written as bytes and read back. Keys and stored results share it. What it writes is
/// part of <see cref="Format"/>.
/// </summary>
internal abstract class Layout(Type type)
{
    public Type Type => type;

    /// <summary>The places in such an object that hold other values.</summary>
    public virtual IReadOnlyList<Part> Parts => [];

    public abstract void Write(object value, ValueWriter writer);

    public abstract object Read(ValueReader reader);

    /// <summary>A field, or the items of a collection, which have no name.</summary>
    public readonly record struct Part(string? Name, Type Type);
}

/// <summary>Of <see cref="object"/>, an interface or an abstract class: the type of each value decides.</summary>
internal sealed class OpenLayout(Type type) : Layout(type)
{
    public override void Write(object value, ValueWriter writer) => throw new UnfaithfulException("a bare object has nothing but its identity");

    public override object Read(ValueReader reader) => throw new InvalidDataException();
}

/// <summary>Of a type whose objects are more than their data.</summary>
internal sealed class RefusedLayout(Type type, string why) : Layout(type)
{
    /// <summary>Completes a sentence that begins with the type's name.</summary>
    public string Why => why;

    public override void Write(object value, ValueWriter writer) => throw new UnfaithfulException($"{TypeNames.Short(Type)} {why}");

    public override object Read(ValueReader reader) => throw new InvalidDataException();
}
