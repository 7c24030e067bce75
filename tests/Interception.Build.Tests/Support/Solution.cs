using System.Reflection;
using System.Runtime.Loader;
using System.Security.Cryptography;

namespace Interception.Build.Tests;

/// <summary>
/// One parallel build of every project that the tests look at. The projects import the step from a fresh copy of its
/// sources, as after a clone.
/// </summary>
public sealed class Solution : Workspace
{
    /// <summary>Runs the library's analyzers, and not the SDK's.</summary>
    public const string Analyzed = "<RunAnalyzers>true</RunAnalyzers><EnableNETAnalyzers>false</EnableNETAnalyzers>";
    public const string Strict = Analyzed + "<TreatWarningsAsErrors>true</TreatWarningsAsErrors>";

    /// <summary>Takes the step through Cecil's writer. Without it, the assembly is patched in place.</summary>
    private const string Rebuilt = "<DefineConstants>REBUILT</DefineConstants>";
    private const string Signed = "<SignAssembly>true</SignAssembly><AssemblyOriginatorKeyFile>../key.snk</AssemblyOriginatorKeyFile>";
    private const string Mapped = """
        <PathMap>$(MSBuildProjectDirectory)=/src</PathMap>
        <GeneratedAssemblyInfoFile>obj/Info.cs</GeneratedAssemblyInfoFile>
        <GeneratedGlobalUsingsFile>obj/Usings.cs</GeneratedGlobalUsingsFile>
        """;

    private const string Optimized = "<Optimize>true</Optimize>";
    private const string Off = "<InterceptionOpenClasses>false</InterceptionOpenClasses>";
    private const string Woven = "<InterceptionMode>Woven</InterceptionMode>";
    private const string Exe = "<OutputType>Exe</OutputType>";

    private readonly List<string> _projects = [];
    private readonly Dictionary<string, Dictionary<string, string>> _results = [];

    public Solution()
    {
        foreach (var project in new[] { "Build", "Analyzers", "CodeFixes" })
        {
            CopyFromRepository($"src/Interception.{project}", $"clone/src/Interception.{project}");
        }

        string[] linked = ["Metadata/NameGlob.cs", "WovenApi/TrimmingNames.cs", "WovenApi/WovenNames.cs", "Problems/ProblemIds.cs", "Problems/Wording.cs"];
        string[] imported = ["Directory.Packages.props", "src/PackageNames.targets"];
        foreach (var file in linked.Select(file => "src/Interception/" + file).Concat(imported))
        {
            Write("clone/" + file, File.ReadAllText(Path.Combine(Repository, file)));
        }

        Write("clone/Directory.Build.props", """
            <Project>
              <Import Project="../Directory.Build.props" />
              <PropertyGroup><Nullable>enable</Nullable></PropertyGroup>
            </Project>
            """);
        var library = $"{Optimized}<PublicKey>{WriteKey()}</PublicKey>{Signed}";
        Add("Library", "Library", library);
        Add("WovenLibrary", "Library", library + Woven);
        Add("App", "App", Exe + Signed, "Library");
        Add("WovenApp", "App", Exe + Signed + Woven, "WovenLibrary");
        Add("WovenOverOpened", "App", Exe + Signed + Woven, "Library");
        Add("OpenedOverWoven", "App", Exe + Signed, "WovenLibrary");
        Add("ClosedLibrary", "Library", "<Optimize>true</Optimize>" + Off);
        Add("ClosedApp", "App", Exe + Off, "ClosedLibrary");
        Add("Warnings", "Warnings", "<AllowUnsafeBlocks>true</AllowUnsafeBlocks>" + Analyzed + Mapped, "Library");
        Add("StrictWithMessages", "Private", Strict + "<MSBuildWarningsAsMessages>MSB3277;int004</MSBuildWarningsAsMessages>");
        Add("StrictWithoutStep", "Private", Strict + Off);
        Add("StrictWoven", "Private", Strict + Woven);
        Add("Closed", "Small", Rebuilt + Signed + Mapped + Off);
        Add("Rebuilt", "Small", Rebuilt + Signed + Mapped);
        Add("RebuiltElsewhere", "Small", Rebuilt + Signed + Mapped);
        Add("Patched", "Small", Signed + Mapped);
        Add("PatchedElsewhere", "Small", Signed + Mapped);
        Add("Embedded", "Small", Rebuilt + Signed + "<DebugType>embedded</DebugType><PublicSign>true</PublicSign>");
        Add("OwnPdb", "Small", Rebuilt + "<PdbFile>obj/Other.pdb</PdbFile>");
        Add("OwnPdbName", "Small", Rebuilt + "<PdbFile>Other.symbols</PdbFile>");
        Add("NoSymbols", "Small", Rebuilt + "<DebugType>none</DebugType><ProduceReferenceAssembly>false</ProduceReferenceAssembly>");
        Add("Woven", "Small", Rebuilt + Signed + Mapped + Woven);
        Add("WovenElsewhere", "Small", Rebuilt + Signed + Mapped + Woven);
        Add("WovenEmbedded", "Small", Signed + Woven + "<DebugType>embedded</DebugType><PublicSign>true</PublicSign>");
        Add("WovenNoSymbols", "Small", Woven + "<DebugType>none</DebugType>");
        Add("Modes", "Small", "");
        Add("Unreferenced", "Unreferenced", "", "Library");
        AddInLanguage("FSharp", "FSharp", "fs", Optimized);
        AddInLanguage("FSharpWoven", "FSharp", "fs", Optimized + Woven);
        AddInLanguage("FSharpCaller", "FSharpCaller", "fs", Optimized, "FSharp");
        AddInLanguage("FSharpClosed", "FSharp", "fs", Optimized + Off);
        AddInLanguage("FSharpDebug", "FSharp", "fs", "");
        AddInLanguage("VisualBasic", "VisualBasic", "vb", "<RootNamespace>Shop</RootNamespace>");
        AddInLanguage("VisualBasicWoven", "VisualBasic", "vb", "<RootNamespace>Shop</RootNamespace>" + Woven);
        AddCallerOfFile("cs", "<LangVersion>12</LangVersion>");
        AddCallerOfFile("vb", "<RootNamespace />");
        AddCallerOfFile("fs", "");
        Write("All.slnx", $"<Solution>{string.Concat(_projects.Select(path => $"<Project Path='{path}' />"))}</Solution>");

        // The summary repeats every warning.
        Output = Dotnet("build", "All.slnx", "-m").Split("Build succeeded.")[0];
    }

    /// <summary>The app and its library, in each pair of modes.</summary>
    public static string[] Apps { get; } = ["App", "WovenApp", "WovenOverOpened", "OpenedOverWoven"];

    public string Output { get; }

    /// <summary>Loads assemblies into a context of their own, and returns the last. A file in use could not be deleted on Windows.</summary>
    public static Assembly Load(params string[] paths)
    {
        var context = new AssemblyLoadContext(paths[^1]);
        return Array.ConvertAll(paths, path => context.LoadFromStream(InMemory(path)!, InMemory(Path.ChangeExtension(path, ".pdb"))))[^1];

        static MemoryStream? InMemory(string path) => File.Exists(path) ? new(File.ReadAllBytes(path)) : null;
    }

    public string Built(string project, string assembly) => PathOf($"{project}/bin/Debug/net10.0/{assembly}.dll");

    /// <summary>The result of each scenario in one class of an app.</summary>
    public Dictionary<string, string> Results(string app, string scenarios)
    {
        if (!_results.TryGetValue(app + scenarios, out var results))
        {
            _results[app + scenarios] = results = Dotnet(Built(app, "App"), scenarios)
                .Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries)
                .Select(line => line.Split('=', 2))
                .ToDictionary(parts => parts[0], parts => parts[1]);
        }

        return results;
    }

    /// <summary>Writes a project that uses the step, and the library's assemblies as the tests' own build made them.</summary>
    public void AddProject(string name, string settings, string? reference = null) => Write($"{name}/{name}.csproj", $"""
        <Project Sdk="Microsoft.NET.Sdk">
          <Import Project="../clone/src/Interception.Build/Interception.Build.targets" />
          <PropertyGroup>{settings}</PropertyGroup>
          <ItemGroup>
            <Reference Include="{AppContext.BaseDirectory}Interception.dll" Condition="'$(AssemblyName)' != 'Unreferenced'" />
            <Reference Include="{AppContext.BaseDirectory}Interception.Autofac.dll;{AppContext.BaseDirectory}Autofac.dll" Condition="'$(AssemblyName)' == 'App'" />
            <Reference Include="{AppContext.BaseDirectory}Microsoft.Extensions.DependencyInjection.Abstractions.dll" />
            <InternalsVisibleTo Include="App" Condition="'$(AssemblyName)' == 'Library'" />
            {(reference is null ? "" : $"<ProjectReference Include='../{reference}/{reference}.csproj' />")}
          </ItemGroup>
        </Project>
        """);

    /// <summary>Writes the project of a program that uses the step, with further items.</summary>
    public void AddProgram(string name, string items = "")
    {
        AddProject(name, Exe);
        Write($"{name}/Directory.Build.targets", $"<Project><ItemGroup>{items}</ItemGroup></Project>");
    }

    /// <summary>Writes a new strong-name key, and returns its public part as InternalsVisibleTo spells it.</summary>
    private string WriteKey()
    {
        using var key = new RSACryptoServiceProvider(2048);
        var (pair, publicPart) = (key.ExportCspBlob(includePrivateParameters: true), key.ExportCspBlob(includePrivateParameters: false));
        pair[5] = publicPart[5] = 0x24; // Marks it as a key for signatures.
        File.WriteAllBytes(PathOf("key.snk"), pair);
        return "0024000004800000" + Convert.ToHexString([.. BitConverter.GetBytes(publicPart.Length), .. publicPart]);
    }

    private void Add(string name, string subjects, string settings, string? reference = null)
    {
        _projects.Add($"{name}/{name}.csproj");
        AddSubjects(subjects, name);
        AddProject(name, $"<AssemblyName>{subjects}</AssemblyName><PackageId>{name}</PackageId>{settings}", reference);
    }

    // It compiles against the woven assembly itself, as the user of a package does. The C# one has no reference to the library.
    private void AddCallerOfFile(string language, string settings)
    {
        var name = $"Caller.{language}";
        _projects.Add($"{name}/{name}.{language}proj");
        AddSubjects("Callers", name);
        Write(_projects[^1], $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <EnableDefaultCompileItems>false</EnableDefaultCompileItems>
                <CompileUsingReferenceAssemblies>false</CompileUsingReferenceAssemblies>
                {settings}
              </PropertyGroup>
              <ItemGroup>
                <Compile Include="Calls.{language}" />
                <ProjectReference Include="../WovenLibrary/WovenLibrary.csproj" />
                <Reference Include="{AppContext.BaseDirectory}Interception.dll" Condition="'{language}' != 'cs'" />
              </ItemGroup>
            </Project>
            """);
    }

    // FSharp.Core comes from the SDK's own folder of packages.
    private void AddInLanguage(string name, string subjects, string language, string settings, string? reference = null)
    {
        _projects.Add($"{name}/{name}.{language}proj");
        AddSubjects(subjects, name);
        Write(_projects[^1], $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <Import Project="../clone/src/Interception.Build/Interception.Build.targets" />
              <PropertyGroup>
                <EnableDefaultCompileItems>false</EnableDefaultCompileItems>
                <CopyLocalLockFileAssemblies>true</CopyLocalLockFileAssemblies>
                {settings}
              </PropertyGroup>
              <ItemGroup>
                <Compile Include="Subjects.{language}" />
                <Reference Include="{AppContext.BaseDirectory}Interception.dll;{AppContext.BaseDirectory}Castle.Core.dll" />
                {(reference is null ? "" : $"<ProjectReference Include='../{reference}/{reference}.{language}proj' />")}
              </ItemGroup>
            </Project>
            """);
    }
}

[CollectionDefinition(nameof(Solution))]
public sealed class SharedSolution : ICollectionFixture<Solution>;
