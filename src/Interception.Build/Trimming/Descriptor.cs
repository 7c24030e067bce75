using System.Xml.Linq;
using Mono.Cecil;

namespace Interception.Build;

/// <summary>The types and members to keep, in the XML that both the trimmer and the native compiler read.</summary>
internal sealed class Descriptor
{
    private readonly Dictionary<TypeDefinition, Kept> _types = [];

    public void KeepWhole(TypeDefinition type) => Of(type).IsWhole = true;

    public void KeepFields(TypeDefinition type) => Of(type).HasFields = true;

    /// <summary>Keeps the type, and each method of it that has the name of one that is chosen.</summary>
    public void KeepMethods(TypeDefinition type, Func<MethodDefinition, bool> isChosen) =>
        Of(type).Methods.UnionWith(type.Methods.Where(isChosen).Select(method => method.Name));

    /// <summary>
    /// Writes the file, unless it has that text already: a newer file would make the native compiler run again.
    /// </summary>
    public void Save(string path)
    {
        var assemblies = _types
            .OrderBy(entry => entry.Key.FullName, StringComparer.Ordinal)
            .GroupBy(entry => entry.Key.Module.Assembly.Name.Name, entry => Describe(entry.Key, entry.Value))
            .Select(types => new XElement("assembly", new XAttribute("fullname", types.Key), types));
        var text = new XElement("linker", assemblies).ToString();
        if (!File.Exists(path) || File.ReadAllText(path) != text)
        {
            File.WriteAllText(path, text);
        }
    }

    private static XElement Describe(TypeDefinition type, Kept kept)
    {
        var preserve = kept.IsWhole ? "all" : kept.HasFields && type.HasFields ? "fields" : "nothing";
        var methods = kept.Methods
            .Where(_ => !kept.IsWhole)
            .Select(name => new XElement("method", new XAttribute("name", name)));
        return new("type", new XAttribute("fullname", type.FullName), new XAttribute("preserve", preserve), methods);
    }

    private Kept Of(TypeDefinition type) => _types.TryGetValue(type, out var kept) ? kept : _types[type] = new();

    private sealed class Kept
    {
        public bool IsWhole { get; set; }

        public bool HasFields { get; set; }

        public SortedSet<string> Methods { get; } = new(StringComparer.Ordinal);
    }
}
