using System.Diagnostics;
using System.Reflection;

namespace Interception.Build.Tests;

/// <summary>A temporary folder in which to write projects and run the real <c>dotnet</c> on them.</summary>
public class Workspace : IDisposable
{
    // No other version can be in the machine's package folder under this number.
    public const string Version = "0.0.1-test";

    public Workspace()
    {
        Write("Directory.Build.props", """
            <Project>
              <PropertyGroup>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <RunAnalyzers>false</RunAnalyzers>
                <UseAppHost>false</UseAppHost>
                <NuGetAudit>false</NuGetAudit>
                <SatelliteResourceLanguages>en</SatelliteResourceLanguages>
              </PropertyGroup>
            </Project>
            """);

        // Every package is already on the machine, since the solution was restored, so no test needs a network.
        Directory.CreateDirectory(PathOf("feed"));
        Write("nuget.config", $"""
            <configuration>
              <config><add key="globalPackagesFolder" value="packages" /></config>
              <packageSources><clear /><add key="local" value="feed" /></packageSources>
              <fallbackPackageFolders>{string.Concat(Setting("Packages").Split('|').Select(folder => $"<add key='{folder}' value='{folder}' />"))}</fallbackPackageFolders>
            </configuration>
            """);
        File.Copy(Path.Combine(Repository, "global.json"), PathOf("global.json"));
    }

    public static string Repository { get; } = Setting("Repository");

    public string Root { get; } = Directory.CreateTempSubdirectory("interception ").FullName;

    public static string Setting(string key) =>
        typeof(Workspace).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(setting => setting.Key == key).Value!;

    public string PathOf(string relative) => Path.GetFullPath(relative, Root);

    public void Write(string relative, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(relative))!);
        File.WriteAllText(PathOf(relative), text);
    }

    public void AddSubjects(string subjects, string folder) => CopyFromRepository($"tests/Interception.Build.Tests/Subjects/{subjects}", folder);

    /// <summary>Runs <c>dotnet</c>, which must succeed, and returns its output.</summary>
    public string Dotnet(params string[] arguments)
    {
        var (exitCode, output) = TryDotnet(arguments);
        Assert.True(exitCode == 0, output);
        return output;
    }

    public (int ExitCode, string Output) TryDotnet(params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", arguments) { WorkingDirectory = Root, RedirectStandardOutput = true, RedirectStandardError = true };

        // `dotnet test` hands its own MSBuild settings down.
        foreach (var name in start.Environment.Keys.Where(name => name.StartsWith("MSBuild", StringComparison.OrdinalIgnoreCase)).ToList())
        {
            start.Environment.Remove(name);
        }

        start.Environment.Remove("NUGET_PACKAGES");
        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        start.Environment["DOTNET_CLI_UI_LANGUAGE"] = "en";
        start.Environment["DOTNET_TieredPGO"] = "0";
        using var process = Process.Start(start)!;
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        if (!process.WaitForExit(TimeSpan.FromMinutes(5)))
        {
            process.Kill(entireProcessTree: true);
        }

        var text = output.Result + errors.Result;
        process.WaitForExit();
        return (process.ExitCode, text);
    }

    public void Dispose()
    {
        GC.SuppressFinalize(this);
        Directory.Delete(Root, recursive: true);
    }

    /// <summary>Puts the core's package and Autofac's into the feed, as they are built.</summary>
    protected void PackLibrary()
    {
        Write("Pack.proj", $"""
            <Project>
              <Target Name="Pack">
                <MSBuild Projects="{Repository}src/Interception/Interception.csproj;{Repository}src/Interception.Autofac/Interception.Autofac.csproj"
                         Targets="Pack"
                         Properties="NoBuild=true;IsPackable=true;Version={Version};Configuration={Setting("Configuration")};
                                     PackageOutputPath={PathOf("feed")};NuspecOutputPath={PathOf("nuspec")}" />
              </Target>
            </Project>
            """);
        Dotnet("msbuild", "Pack.proj");
    }

    protected void CopyFromRepository(string source, string destination)
    {
        var folder = Path.Combine(Repository, source);
        foreach (var file in Directory.EnumerateFiles(folder, "*", SearchOption.AllDirectories).Select(file => Path.GetRelativePath(folder, file)))
        {
            if (file.Split(Path.DirectorySeparatorChar)[0] is not ("bin" or "obj"))
            {
                Write(Path.Combine(destination, file), File.ReadAllText(Path.Combine(folder, file)));
            }
        }
    }
}
