namespace Interception.Caching;

/// <summary>An array of one dimension: its length, and then its items.</summary>
internal sealed class ArrayLayout(Type type) : Layout(type)
{
    private readonly Type _item = type.GetElementType()!;

    public override IReadOnlyList<Part> Parts => [new(null, _item)];

    public override void Write(object value, ValueWriter writer)
    {
        var array = (Array)value;
        writer.WriteNumber(array.Length);
        foreach (var item in array)
        {
            writer.Write(item, _item);
        }
    }

    public override object Read(ValueReader reader)
    {
        var array = Array.CreateInstanceFromArrayType(Type, reader.ReadLength());
        for (var i = 0; i < array.Length; i++)
        {
            array.SetValue(reader.Read(_item), i);
        }

        return array;
    }
}
