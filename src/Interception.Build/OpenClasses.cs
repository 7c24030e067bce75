using Microsoft.Build.Framework;

namespace Interception.Build;

/// <summary>
/// The MSBuild task that runs after the compiler. It opens the assembly's marked classes, which makes them unsealed and
/// their methods virtual so that a proxy can subclass them, or it weaves them.
/// </summary>
public sealed class OpenClasses : Microsoft.Build.Utilities.Task
{
    /// <summary>The compiler's output. It is replaced if it has anything to open or weave.</summary>
    [Required]
    public string Assembly { get; set; } = "";

    /// <summary>The project's file. Relative paths start at its folder.</summary>
    [Required]
    public string ProjectFile { get; set; } = "";

    /// <summary>The project's <c>InterceptionMode</c>. None means <c>Proxy</c>.</summary>
    public string? Mode { get; set; }

    /// <summary>
    /// The project's <c>InterceptionWeaveGuards</c>: whether a class with a guard is woven in the default mode too.
    /// </summary>
    public bool WeaveGuards { get; set; } = true;

    /// <summary>The reference assembly that other projects compile against, if there is one.</summary>
    public string? ReferenceAssembly { get; set; }

    /// <summary>Where the project has the compiler write its symbols, if not beside the assembly.</summary>
    public string? PdbFile { get; set; }

    /// <summary>The assemblies that the project references.</summary>
    public string[] References { get; set; } = [];

    /// <summary>Those of <see cref="References"/> that belong to .NET itself, and so hold no markers.</summary>
    public string[] FrameworkReferences { get; set; } = [];

    /// <summary>The source files, in which a warning finds its line.</summary>
    public string[] Sources { get; set; } = [];

    /// <summary>The file with the key that the assembly was signed with.</summary>
    public string? KeyFile { get; set; }

    /// <summary>The container with the key that the assembly was signed with.</summary>
    public string? KeyContainer { get; set; }

    /// <summary>
    /// Whether warnings fail the build. MSBuild applies the project's setting of this name to the compiler alone.
    /// </summary>
    public bool TreatWarningsAsErrors { get; set; }

    /// <summary>The ids that <see cref="TreatWarningsAsErrors"/> does not apply to.</summary>
    public string[] WarningsNotAsErrors { get; set; } = [];

    /// <inheritdoc />
    public override bool Execute()
    {
        try
        {
            Run();
        }
        catch (StepException error)
        {
            LogError(error.Id, error.Message);
        }
        catch (Exception error)
        {
            Log.LogMessage(MessageImportance.Normal, "{0}", error);
            LogError(
                StepIds.Failed,
                $"The marked classes of {Assembly} could not be made interceptable: {error.Message} "
                + "Build again, with -v:n for the details. "
                + "To build without the step, set InterceptionOpenClasses to false and make marked methods virtual.");
        }

        return !Log.HasLoggedErrors;
    }

    private void Run()
    {
        var mode = ParseMode();
        using var references = new References(References, FrameworkReferences);
        using var compiled = new CompiledAssembly(Assembly, PlacesOfSymbols(), references);
        var hierarchy = new Hierarchy(references);
        var markers = new Markers(hierarchy);
        var selection = new ClassSelection(compiled, mode, WeaveGuards, hierarchy, markers);
        var weaving = new WeavingPlan(selection, hierarchy, markers);

        var locator = new SourceLocator(Sources);
        var ambiguousTwins = selection.Woven.Select(Twins.FindAmbiguity).OfType<Finding>();
        foreach (var finding in selection.Findings.Concat(ambiguousTwins))
        {
            Report(finding, locator.Find(finding) ?? (ProjectFile, 0));
        }

        var opening = new Opening(selection.Opened, hierarchy);
        var changesCode = !opening.IsEmpty || !weaving.IsEmpty;
        if (changesCode || selection.GuardAttributes.Count > 0)
        {
            var key = SigningKey.For(compiled, Path.GetDirectoryName(ProjectFile), KeyFile, KeyContainer);
            using var staging = new Staging(Assembly);
            opening.Apply();
            if (File.Exists(ReferenceAssembly))
            {
                ReferenceAssemblyWriter.Write(ReferenceAssembly!, opening, selection, references, key, staging);
            }

            if (changesCode)
            {
                AssemblyWriter.Write(compiled, opening, weaving, key, staging);
            }

            staging.Commit();
        }

        var woven = selection.Woven.Count + selection.Standby.Count;
        var done = changesCode ? $"opened {selection.Opened.Count} class(es) and wove {woven}" : "nothing to open";
        Log.LogMessage(MessageImportance.Normal, "Interception: {0} in {1}.", done, Assembly);
    }

    private InterceptionMode ParseMode() => Mode?.Trim().ToUpperInvariant() switch
    {
        null or "" or "PROXY" => InterceptionMode.Proxy,
        "WOVEN" => InterceptionMode.Woven,
        _ => throw new StepException(
            StepIds.UnknownMode, $"InterceptionMode is '{Mode}'. Set it to Proxy, which is the default, or to Woven."),
    };

    private string[] PlacesOfSymbols()
    {
        var besideAssembly = Path.ChangeExtension(Assembly, ".pdb");
        if (string.IsNullOrEmpty(PdbFile))
        {
            return [besideAssembly];
        }

        // Each compiler has its own way with a name that does not end in .pdb.
        var named = Path.GetFullPath(Path.Combine(Path.GetDirectoryName(ProjectFile), PdbFile));
        return [Path.ChangeExtension(named, ".pdb"), named + ".pdb", named, besideAssembly];
    }

    private void Report(Finding finding, (string File, int Line) place)
    {
        var tolerated = WarningsNotAsErrors.SelectMany(ids => ids.Split(',', ' '));
        var isPromoted = TreatWarningsAsErrors && !tolerated.Contains(finding.Id, StringComparer.OrdinalIgnoreCase);
        if (finding.IsError || isPromoted)
        {
            Log.LogError(null, finding.Id, null, place.File, place.Line, 0, 0, 0, "{0}", finding.Message);
        }
        else
        {
            Log.LogWarning(null, finding.Id, null, place.File, place.Line, 0, 0, 0, "{0}", finding.Message);
        }
    }

    private void LogError(string id, string message) =>
        Log.LogError(null, id, null, ProjectFile, 0, 0, 0, 0, "{0}", message);
}
