using System.Text.RegularExpressions;
using Mono.Cecil;

namespace Interception.Build;

/// <summary>
/// Chooses the classes of a module that may be intercepted, and which of them are opened for a proxy and which are
/// woven.
/// </summary>
internal sealed class ClassSelection
{
    private const string Mvc = "Microsoft.AspNetCore.Mvc";

    private readonly Hierarchy _hierarchy;
    private readonly Markers _markers;

    public ClassSelection(
        CompiledAssembly compiled, InterceptionMode mode, bool weavesGuards, Hierarchy hierarchy, Markers markers)
    {
        var module = compiled.Module;
        _hierarchy = hierarchy;
        _markers = markers;

        var candidates = module.GetTypes().Where(type => type.IsWrittenClass()).ToList();
        var named = new HashSet<TypeDefinition>(Globs(module.Assembly).SelectMany(glob => Matching(glob, candidates)));
        var usesMvc = module.AssemblyReferences.Any(
            reference => reference.Name.StartsWith(Mvc, StringComparison.Ordinal));
        var marked = new InheritedTest(hierarchy, markers.AsksForInterception);
        Classes = candidates.FindAll(type =>
            named.Contains(type) || marked.Passes(type) || (usesMvc && IsController(type)));

        Guards = new(compiled, hierarchy, markers);

        // A project without the library can still inherit [Woven] or a guard. Its classes are only opened, since a
        // prologue calls the library.
        var hasLibrary = new Lazy<bool>(() => new Imports(module).HasLibrary);
        var byWhetherWoven = Classes.ToLookup(type =>
            (mode == InterceptionMode.Woven || (AsksForWeaving(type) && hasLibrary.Value)) && CanTakeField(type));
        Woven = [.. byWhetherWoven[true]];
        Opened = [.. byWhetherWoven[false]];
        Standby = Opened.FindAll(type =>
            weavesGuards && Guards.AreWrittenOn(type) && hasLibrary.Value && CanTakeField(type));
        GuardAttributes = candidates.FindAll(Guards.IsGuard);

        Findings.AddRange(markers.ApplyLinesIn(module).SelectMany(line => ApplyCheck.Find(line, candidates)));
        foreach (var type in candidates)
        {
            foreach (var glob in Globs(type).Where(glob => glob is not null))
            {
                Findings.Add(new Finding(
                    StepIds.MisplacedGlob,
                    $"[Interceptable(\"{glob}\")] on {Names.Of(type)} covers that class alone: " +
                    "a glob counts only on the assembly. " +
                    $"Write [assembly: Interceptable(\"{glob}\")], or remove the glob.",
                    type));
            }
        }
    }

    public Guards Guards { get; }

    public List<TypeDefinition> Classes { get; }

    public List<TypeDefinition> Woven { get; }

    public List<TypeDefinition> Opened { get; }

    /// <summary>
    /// The opened classes that have a guard. They are woven too, so that it holds where no proxy does.
    /// </summary>
    public List<TypeDefinition> Standby { get; }

    /// <summary>
    /// The module's own attributes that count as guards, and so have classes of other projects woven too.
    /// </summary>
    public List<TypeDefinition> GuardAttributes { get; }

    public List<Finding> Findings { get; } = [];

    private static IEnumerable<string?> Globs(ICustomAttributeProvider? owner) =>
        owner is { HasCustomAttributes: true }
            ? owner.CustomAttributes
                .Where(attribute => Markers.IsInterceptable(attribute.AttributeType))
                .Select(attribute => attribute.ConstructorArguments.FirstOrDefault().Value as string)
            : [];

    private List<TypeDefinition> Matching(string? glob, List<TypeDefinition> candidates)
    {
        if (string.IsNullOrWhiteSpace(glob))
        {
            Findings.Add(new Finding(
                StepIds.MisplacedGlob,
                "[assembly: Interceptable] covers nothing without a glob. Name the classes, "
                + "as in \"Shop.Services.**\", or \"**\" for all.",
                sourcePattern: @"Interceptable\w*(?!\w|\s*\(\s*@?""[^""\s])"));
            return [];
        }

        var pattern = new NameGlob(glob!);
        var matches = candidates.FindAll(type => pattern.IsMatch(type.FullName));
        if (matches.Count == 0)
        {
            Findings.Add(new Finding(
                StepIds.GlobMatchesNothing,
                $"[assembly: Interceptable(\"{glob}\")] matches no class of this assembly. {ApplyCheck.HowGlobsMatch}",
                sourcePattern: Regex.Escape($"\"{glob}\"")));
        }

        return matches;
    }

    private bool AsksForWeaving(TypeDefinition type) => _hierarchy.SelfAndBases(type).Any(_markers.IsWoven);

    // A class with a [StructLayout] is laid out for native code.
    private bool CanTakeField(TypeDefinition type) => _hierarchy.SelfAndBases(type).All(level => level.IsAutoLayout);

    // So that a guard by rule covers every action, with nothing written on the controllers.
    private bool IsController(TypeDefinition type) =>
        type.Name.EndsWith("Controller", StringComparison.Ordinal)
        || _hierarchy.SelfAndBases(type).Any(level =>
            level.Has(Mvc, "ApiControllerAttribute")
            || level.Has(Mvc, "ControllerAttribute")
            || level.BaseType is { Namespace: Mvc, Name: "ControllerBase" or "Controller" });
}
