using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;

namespace Interception;

/// <summary>
/// The types that were written in one assembly, in the order of their names, with those that cannot load.
/// </summary>
[UnconditionalSuppressMessage("Trimming", "IL2026", Justification = Platform.KeptByBuildStep)]
internal sealed class AssemblyTypes
{
    public AssemblyTypes(Assembly assembly)
    {
        Entry[] entries;
        try
        {
            entries = [.. assembly.GetTypes().Select(Loaded)];
        }
        catch (ReflectionTypeLoadException partial)
        {
            var loaded = partial.Types.OfType<Type>().ToList();
            var unloadable = Unloadable(assembly, [.. loaded.Select(type => type.MetadataToken)]);
            entries = [.. loaded.Select(Loaded), .. unloadable];
        }

        // The compiler gives what it makes a name that C# cannot spell.
        var written = entries.Where(entry => !entry.Name.Contains('<', StringComparison.Ordinal));
        All = [.. written.OrderBy(entry => entry.Name, StringComparer.Ordinal)];
    }

    public IReadOnlyList<Entry> All { get; }

    public IEnumerable<Type> Types => All.Select(entry => entry.Type).OfType<Type>();

    public static bool IsLoadFailure(Exception error) =>
        error is TypeLoadException or FileNotFoundException or FileLoadException or BadImageFormatException;

    /// <summary>
    /// The dotted full names of an assembly's types, without loading any. None for a dynamic assembly.
    /// </summary>
    public static unsafe List<(string Name, bool IsInterface)> NamesIn(Assembly assembly)
    {
        if (!assembly.TryGetRawMetadata(out var blob, out var length))
        {
            return [];
        }

        var reader = new MetadataReader(blob, length);
        var names = reader.TypeDefinitions.Select(reader.GetTypeDefinition)
            .Select(type => (Name: Dotted(NameOf(reader, type)), type.Attributes.HasFlag(TypeAttributes.Interface)))
            .Where(type => !type.Name.Contains('<', StringComparison.Ordinal))
            .ToList();
        GC.KeepAlive(assembly);
        return names;
    }

    private static string Dotted((string Namespace, string Name) type) =>
        type.Namespace.Length == 0 ? type.Name : $"{type.Namespace}.{type.Name}";

    // A nested type loads without the one around it, until it is asked for its namespace.
    private static Entry Loaded(Type type)
    {
        var name = type.FullName!;
        try
        {
            return new(name.Replace('+', '.'), type.Namespace ?? "", type, null);
        }
        catch (Exception failure) when (IsLoadFailure(failure))
        {
            return new(name.Replace('+', '.'), name[..Math.Max(0, name.LastIndexOf('.'))], null, failure);
        }
    }

    // The exception says which assembly is missing, but not which type needed it.
    private static unsafe List<Entry> Unloadable(Assembly assembly, HashSet<int> loaded)
    {
        var entries = new List<Entry>();
        if (!assembly.TryGetRawMetadata(out var blob, out var length))
        {
            return entries;
        }

        // The first row stands for the module itself.
        var reader = new MetadataReader(blob, length);
        var handles = reader.TypeDefinitions.Skip(1);
        foreach (var handle in handles.Where(handle => !loaded.Contains(MetadataTokens.GetToken(handle))))
        {
            try
            {
                entries.Add(Loaded(assembly.ManifestModule.ResolveType(MetadataTokens.GetToken(handle))));
            }
            catch (Exception failure) when (IsLoadFailure(failure))
            {
                var name = NameOf(reader, reader.GetTypeDefinition(handle));
                entries.Add(new(Dotted(name), name.Namespace, null, failure));
            }
        }

        GC.KeepAlive(assembly);
        return entries;
    }

    private static (string Namespace, string Name) NameOf(MetadataReader reader, TypeDefinition type)
    {
        if (!type.IsNested)
        {
            return (reader.GetString(type.Namespace), reader.GetString(type.Name));
        }

        var (space, outer) = NameOf(reader, reader.GetTypeDefinition(type.GetDeclaringType()));
        return (space, $"{outer}.{reader.GetString(type.Name)}");
    }

    /// <summary>A type under its dotted full name, or the reason why it cannot load.</summary>
    internal sealed record Entry(string Name, string Namespace, Type? Type, Exception? Failure);
}
