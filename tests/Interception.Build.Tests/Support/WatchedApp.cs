namespace Interception.Build.Tests;

/// <summary>
/// An app with a Razor component that uses the package. Of its libraries, Core is woven, Tills has no marker yet, and Domain has no package.
/// </summary>
public sealed class WatchedApp : Workspace
{
    public WatchedApp()
    {
        PackLibrary();

        AddSubjects("Watched", ".");
        AddProject("Domain", "", "");
        AddProject("Core", "<InterceptionMode>Woven</InterceptionMode>", $"<PackageReference Include='Interception.Autofac' Version='{Version}' />");
        AddProject("Tills", "", "<ProjectReference Include='../Core/Core.csproj' />");
        AddProject(
            "App",
            "<OutputType>Exe</OutputType>",
            "<FrameworkReference Include='Microsoft.AspNetCore.App' /><ProjectReference Include='../Tills/Tills.csproj;../Domain/Domain.csproj' />",
            "Microsoft.NET.Sdk.Razor");
        Dotnet("restore", "App");
    }

    public string Analyzers => PathOf($"packages/interception/{Version}/analyzers/dotnet/cs/Interception.Analyzers.dll");

    // A parallel build would start another MSBuild process for each restart.
    private void AddProject(string name, string settings, string items, string sdk = "Microsoft.NET.Sdk") => Write($"{name}/{name}.csproj", $"""
        <Project Sdk="{sdk}">
          <PropertyGroup><BuildInParallel>false</BuildInParallel>{settings}</PropertyGroup>
          <ItemGroup>{items}</ItemGroup>
        </Project>
        """);
}

[CollectionDefinition(nameof(WatchedApp))]
public sealed class SharedWatchedApp : ICollectionFixture<WatchedApp>;
