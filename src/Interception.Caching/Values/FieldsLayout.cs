using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception.Caching;

/// <summary>
/// A class or struct as all of its fields, private and inherited ones too. No constructor, getter or setter runs. An
/// object that its class keeps in a static readonly field, such as <c>Status.Active</c>, is written by that name, so it
/// comes back as itself.
/// </summary>
internal sealed class FieldsLayout(Type type) : Layout(type)
{
    private const BindingFlags Declared = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private readonly FieldInfo[] _fields =
        [.. FieldsOf(type, BindingFlags.Instance).Where(field => !IsCacheOfFramework(field))];

    private readonly (string Name, FieldInfo Field)[] _constants =
    [
        .. FieldsOf(type, BindingFlags.Static)
            .Where(field => !type.IsValueType && field.IsInitOnly && field.FieldType.IsAssignableFrom(type))
            .Select(field => ($"{field.DeclaringType!.Name}.{field.Name}", field)),
    ];

    public override IReadOnlyList<Part> Parts => [.. _fields.Select(part => new Part(NameOf(part), part.FieldType))];

    public override void Write(object value, ValueWriter writer)
    {
        var constant = Array.Find(_constants, known => ReferenceEquals(known.Field.GetValue(null), value)).Name;
        writer.WriteText(constant ?? "");
        if (constant is not null)
        {
            return;
        }

        foreach (var field in _fields)
        {
            writer.Write(field.GetValue(value), field.FieldType);
        }
    }

    public override object Read(ValueReader reader)
    {
        if (reader.ReadText() is [_, ..] constant)
        {
            var found = Array.Find(_constants, known => known.Name == constant).Field?.GetValue(null);
            return found?.GetType() == Type ? found : throw new InvalidDataException();
        }

        var value = RuntimeHelpers.GetUninitializedObject(Type);
        foreach (var field in _fields)
        {
            field.SetValue(value, reader.Read(field.FieldType));
        }

        return value;
    }

    // Reflection promises no order. The sort is stable, so fields of one name stay in the order of their classes.
    private static IEnumerable<FieldInfo> FieldsOf(Type type, BindingFlags kind) => Layouts.SelfAndBases(type)
        .SelectMany(owner => owner.GetFields(Declared | kind))
        .OrderBy(NameOf, StringComparer.Ordinal);

    // A field in which the framework keeps what it can work out again, such as the view that a ReadOnlyDictionary makes
    // when it is first asked for its keys.
    private static bool IsCacheOfFramework(FieldInfo field) =>
        Layouts.IsOfFramework(field.DeclaringType!) && field.IsDefined(typeof(NonSerializedAttribute), inherit: false);

    // The compiler calls a property's field <Name>k__BackingField.
    private static string NameOf(FieldInfo field) =>
        field.Name is ['<', not '>', ..] name && name.IndexOf('>', StringComparison.Ordinal) is > 0 and var end
            ? name[1..end]
            : field.Name;
}
