using System.Globalization;

namespace Interception.Caching;

/// <summary>
/// A value as part of a tag. Unlike in a key, values that are equal must give the same text, or an eviction would miss:
/// 7 and 7L, 1.5m and 1.50m, one instant in two time zones. The text is part of <see cref="Format"/>.
/// </summary>
internal static class TagText
{
    public static bool CanShow(Type type) =>
        type.IsGenericParameter
        || type == typeof(string)
        || type == typeof(bool)
        || type.IsAssignableTo(typeof(IFormattable));

    public static string Of(object? value) => value switch
    {
        null => "",
        string text => text,
        bool flag => flag ? "true" : "false",
        decimal number => number.ToString("0.############################", CultureInfo.InvariantCulture),
        DateTime time => time.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        DateTimeOffset time => Of(time.UtcDateTime),
        DateOnly or TimeOnly => ((IFormattable)value).ToString("O", CultureInfo.InvariantCulture),
        _ => ((IFormattable)value).ToString(null, CultureInfo.InvariantCulture),
    };
}
