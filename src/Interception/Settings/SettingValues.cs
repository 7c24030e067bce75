using System.Collections;
using System.Globalization;
using System.Reflection;

namespace Interception;

/// <summary>
/// Reads a setting's value from configuration's text, and writes one for the plan, in no culture's manner.
/// </summary>
internal static class SettingValues
{
    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    /// <summary>Completes "Set it to …". Null if no text can stand for a value of the type.</summary>
    public static string? Expected(Type type) => (Nullable.GetUnderlyingType(type) ?? type) switch
    {
        { IsEnum: true } choice => $"one of {string.Join(", ", Enum.GetNames(choice))}",
        var other when other == typeof(TimeSpan) => "a time such as 00:00:30",
        var other => Type.GetTypeCode(other) switch
        {
            TypeCode.Boolean => "true or false",
            TypeCode.String => "some text",
            >= TypeCode.SByte and <= TypeCode.UInt64 => "a whole number",
            >= TypeCode.Single and <= TypeCode.Decimal => "a number such as 1.5",
            _ => null,
        },
    };

    /// <summary>Reads a value from configuration's text. Null if the text is no value of the type.</summary>
    public static object? Parse(string text, Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (Expected(type) is null)
        {
            return null;
        }

        if (type.IsEnum)
        {
            return ParseEnum(text, type);
        }

        if (type == typeof(TimeSpan))
        {
            // Without a colon, "30" would be read as that many days.
            var hasUnits = text.Contains(':', StringComparison.Ordinal);
            return hasUnits && TimeSpan.TryParse(text, Invariant, out var time) ? time : null;
        }

        return type == typeof(string) ? text : ParsePrimitive(text, type);
    }

    /// <summary>
    /// A change in words: <c>Retries = 5</c>. The plan is logged, so a <see cref="SensitiveAttribute"/> property is
    /// masked.
    /// </summary>
    public static string Assignment(PropertyInfo property, object? value) =>
        $"{property.Name} = {(property.Has(typeof(SensitiveAttribute)) ? "***" : ToText(value))}";

    public static string ToText(object? value) => value switch
    {
        null => "null",
        bool flag => flag ? "true" : "false",
        string text => $"\"{text}\"",
        Type type => Names.Short(type),
        IEnumerable items => $"[{string.Join(", ", items.Cast<object?>().Select(ToText))}]",
        _ => Convert.ToString(value, Invariant) ?? "",
    };

    // The parser also takes any number, and a list of names, whether or not the result has a meaning.
    private static object? ParseEnum(string text, Type type)
    {
        if (!Enum.TryParse(type, text, ignoreCase: true, out var value))
        {
            return null;
        }

        var isList = text.Contains(',', StringComparison.Ordinal);
        return type.Has(typeof(FlagsAttribute)) || (!isList && Enum.IsDefined(type, value)) ? value : null;
    }

    private static object? ParsePrimitive(string text, Type type)
    {
        try
        {
            // The parser takes a comma for a separator of thousands, and would read 1,5 as 15.
            return text.Contains(',', StringComparison.Ordinal) ? null : Convert.ChangeType(text, type, Invariant);
        }
        catch (Exception error) when (error is FormatException or OverflowException)
        {
            return null;
        }
    }
}
