using System.Buffers.Text;
using System.Security.Cryptography;

namespace Interception.Caching;

/// <summary>
/// The names under which things are stored. Nodes of several releases may share one distributed cache, so a change to
/// the bytes of keys or entries needs a new <see cref="EntryVersion"/>, unless it is a miss for each earlier release.
/// Tags have their own version: to change it is to lose evictions between releases.
/// </summary>
internal static class Format
{
    public const byte EntryVersion = 1;

    private const byte TagVersion = 1;

    // The ending keeps a serializer's bytes from ever being taken for the fields of another argument.
    public static string EntryKey(ValueWriter call) =>
        $"interception:entry:{EntryVersion}:{Hash(call)}{(call.UsedSerializers.Count > 0 ? ":serialized" : "")}";

    public static string TagKey(string tag)
    {
        var writer = new ValueWriter();
        writer.WriteText(tag);
        return $"interception:tag:{TagVersion}:{Hash(writer)}";
    }

    private static string Hash(ValueWriter writer) => Base64Url.EncodeToString(SHA256.HashData(writer.Written));
}
