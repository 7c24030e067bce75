using System.Globalization;

namespace Interception.Caching;

/// <summary>
/// Notices that an entry of one method is given to a caller of another culture than it was made for. An entry does not
/// hold its culture, so this remembers the node's recent fills, in a table of fixed size where a later one may displace
/// an earlier one.
/// </summary>
internal sealed class FillCultures(string method, CacheLog log)
{
    private const int Slots = 256;

    // Null once the warning is logged.
    private Filled?[]? _recent = new Filled?[Slots];

    /// <summary>The names of the caller's two cultures: the one for formats, and the one for texts.</summary>
    public static (string Formats, string Texts) Current =>
        (CultureInfo.CurrentCulture.Name, CultureInfo.CurrentUICulture.Name);

    public void NoteFill(string key) => _recent?[SlotOf(key)] = new(key, Current);

    public void NoteHit(string key)
    {
        if (_recent?[SlotOf(key)] is { } filled && filled.Cultures != Current && filled.Key == key
            && Interlocked.Exchange(ref _recent, null) is not null)
        {
            log.HitInOtherCulture(method, Show(filled.Cultures), Show(Current));
        }
    }

    private static uint SlotOf(string key) => (uint)key.GetHashCode(StringComparison.Ordinal) % Slots;

    private static string Show((string Formats, string Texts) cultures)
    {
        var names = new[] { cultures.Formats, cultures.Texts }.Distinct();
        return string.Join('/', names.Select(name => name is "" ? "invariant" : name));
    }

    private sealed record Filled(string Key, (string, string) Cultures);
}
