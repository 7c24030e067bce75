using Microsoft.CodeAnalysis.Diagnostics;

namespace Interception.Analyzers;

/// <summary>What the project file says, as Analyzers.targets hands it to the compiler.</summary>
internal sealed class ProjectSettings(Compilation compilation, AnalyzerConfigOptions options)
{
    private static readonly string[] TestFrameworks =
        ["xunit", "nunit.framework", "TUnit", "MSTest", "Microsoft.VisualStudio.TestPlatform.TestFramework"];

    public bool RunsBuildStep { get; } = !Says(options, "InterceptionOpenClasses", "false");

    public bool IsWoven { get; } = Says(options, "_InterceptionMode", "Woven");

    public bool WeavesGuards { get; } = !Says(options, "InterceptionWeaveGuards", "false");

    /// <summary>Whether configuration is bound by generated code, which calls the written constructors.</summary>
    public bool GeneratesBinder { get; } = Says(options, "EnableConfigurationBindingGenerator", "true");

    public bool IsProgram =>
        compilation.Options.OutputKind is OutputKind.ConsoleApplication or OutputKind.WindowsApplication;

    public bool IsTest =>
        Says(options, "IsTestProject", "true")
        || compilation.ReferencedAssemblyNames.Any(assembly =>
            TestFrameworks.Any(framework => Library.IsUnder(assembly.Name, framework)));

    /// <summary>
    /// The whole assembly of a referenced project. The compiler gets only its reference assembly, which has no code.
    /// </summary>
    public string? OutputOf(string assemblyName) => Value(options, "_InterceptionProjectOutputs")
        .Replace('*', '#')
        .Split('|')
        .FirstOrDefault(path => Path.GetFileNameWithoutExtension(path) == assemblyName);

    private static bool Says(AnalyzerConfigOptions options, string property, string value) =>
        Value(options, property).Equals(value, StringComparison.OrdinalIgnoreCase);

    private static string Value(AnalyzerConfigOptions options, string property) =>
        options.TryGetValue($"build_property.{property}", out var value) ? value.Trim() : "";
}
