using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text;

namespace Interception;

/// <summary>Turns an argument or a result into one short line that is safe to log.</summary>
internal static class LogText
{
    private const int MaxLength = 200;

    // A value that holds more objects is masked unread.
    private const int MaxObjects = 1000;
    private const string Mask = "***";
    private const BindingFlags Members = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly ConditionalWeakTable<Type, StrongBox<bool>> SensitiveTypes = [];

    public static string Of(object? value, Metadata metadata)
    {
        if (metadata.Has<SensitiveAttribute>() || HoldsSecret(value, new(ReferenceEqualityComparer.Instance)))
        {
            return Mask;
        }

        try
        {
            return value is null ? "null" : OneLine(Convert.ToString(value, CultureInfo.InvariantCulture) ?? "");
        }
        catch (Exception error)
        {
            return $"(ToString threw {error.GetType().Name})";
        }
    }

    // A record prints its members, and theirs in turn, so one sensitive member anywhere inside masks the whole value.
    // The values count as well as the declared types, since a member may be an interface or an object.
    private static bool HoldsSecret(object? value, HashSet<object> seen)
    {
        if (value is null or string || !seen.Add(value))
        {
            return false;
        }

        var type = value.GetType();
        var printable = Types.Hierarchy(type).Where(level =>
            !Framework.Owns(level) || value is ITuple || Types.Definition(level) == typeof(KeyValuePair<,>));
        return seen.Count > MaxObjects
            || SensitiveTypes.GetOrAdd(type, key => new(IsSensitive(key, []))).Value
            || printable.SelectMany(level => level.GetFields(Members | BindingFlags.DeclaredOnly))
                .Any(field => !field.FieldType.IsPrimitive && HoldsSecret(field.GetValue(value), seen));
    }

    private static bool IsSensitive(Type type, HashSet<Type> seen)
    {
        if (!seen.Add(Types.Definition(type)))
        {
            return type.GenericTypeArguments.Any(argument => IsSensitive(argument, seen));
        }

        if (type.GenericTypeArguments.Any(argument => IsSensitive(argument, seen)))
        {
            return true;
        }

        return !Framework.Owns(type) && (IsMarked(type)
            || type.GetConstructors(Members).SelectMany(constructor => constructor.GetParameters()).Any(IsMarked)
            || type.GetProperties(Members)
                .Any(property => IsMarked(property) || IsSensitive(property.PropertyType, seen))
            || type.GetFields(Members).Any(field => IsMarked(field) || IsSensitive(field.FieldType, seen))
            || type.GetInterfaces().Any(contract => IsMarked(contract) || contract.GetProperties(Members).Any(IsMarked))
            || (type.BaseType is { } parent && IsSensitive(parent, seen)));
    }

    private static bool IsMarked(ICustomAttributeProvider place) =>
        place.Has(typeof(SensitiveAttribute), inherit: true);

    private static string OneLine(string text)
    {
        var length = text.Length <= MaxLength
            ? text.Length
            : MaxLength - (char.IsHighSurrogate(text[MaxLength - 1]) ? 1 : 0);
        var line = new StringBuilder(length + 1);
        foreach (var character in text.AsSpan(0, length))
        {
            _ = character switch
            {
                '\r' => line.Append(@"\r"),
                '\n' => line.Append(@"\n"),
                _ when char.IsControl(character) || character is '\u2028' or '\u2029' =>
                    line.Append(CultureInfo.InvariantCulture, $@"\u{(int)character:x4}"),
                _ => line.Append(character),
            };
        }

        return line.Append(length < text.Length ? "…" : "").ToString();
    }
}
