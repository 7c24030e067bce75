using System.Reflection;
using System.Text.Json;

namespace Interception;

/// <summary>
/// Tells the assemblies that the application's team builds from those of packages, whatever they are called.
/// </summary>
internal static class Application
{
    private static readonly Lazy<HashSet<string>> Projects = new(ReadProjects);

    /// <summary>
    /// Whether the assembly is the entry assembly, uses this library, or was built as a project of the application.
    /// </summary>
    public static bool Owns(Assembly assembly) =>
        assembly == Assembly.GetEntryAssembly()
        || MayReference(assembly, nameof(Interception))
        || IsProject(assembly.GetName());

    /// <summary>The names of the assemblies that were built as projects of the application.</summary>
    public static IEnumerable<string> ProjectNames => Projects.Value;

    /// <summary>
    /// Whether the assembly may reference the named one. A native program cannot list references, so in a trimmed app
    /// the answer is yes for each of the app's projects.
    /// </summary>
    public static bool MayReference(Assembly assembly, string? name) =>
        Platform.IsTrimmed
            ? IsProject(assembly.GetName())
            : Array.Exists(assembly.GetReferencedAssemblies(), reference => reference.Name == name);

    /// <summary>
    /// Whether the application's deps.json lists it as a project. A single-file application has none to read.
    /// </summary>
    public static bool IsProject(AssemblyName name) => Projects.Value.Contains(name.Name!);

    private static HashSet<string> ReadProjects()
    {
        if (Platform.IsTrimmed)
        {
            return [.. $"{AppContext.GetData(TrimmingNames.Projects)}".Split('/')];
        }

        var file = (AppContext.GetData("APP_CONTEXT_DEPS_FILES") as string)?.Split(';')[0];
        if (!File.Exists(file))
        {
            return [];
        }

        using var stream = File.OpenRead(file);
        using var document = JsonDocument.Parse(stream, new() { CommentHandling = JsonCommentHandling.Skip });
        var projects = PropertiesOf(document.RootElement, "libraries")
            .Where(library => library.Value.TryGetProperty("type", out var type) && type.ValueEquals("project"))
            .Select(library => library.Name)
            .ToHashSet();
        var files = PropertiesOf(document.RootElement, "targets")
            .SelectMany(target => target.Value.EnumerateObject())
            .Where(library => projects.Contains(library.Name))
            .SelectMany(library => PropertiesOf(library.Value, "runtime"));
        return [.. files.Select(runtimeFile => Path.GetFileNameWithoutExtension(runtimeFile.Name))];
    }

    private static IEnumerable<JsonProperty> PropertiesOf(JsonElement owner, string name) =>
        owner.TryGetProperty(name, out var found) ? found.EnumerateObject() : Enumerable.Empty<JsonProperty>();
}
