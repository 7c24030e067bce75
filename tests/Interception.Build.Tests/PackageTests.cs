using System.IO.Compression;
using System.Xml.Linq;

namespace Interception.Build.Tests;

public sealed class PackageTests(PackageTests.Consumer consumer) : IClassFixture<PackageTests.Consumer>
{
    [Theory]
    [InlineData("Shop", "Proxy")]
    [InlineData("WovenShop", "Woven")]
    public void A_project_that_gets_the_package_through_another_is_published_changed_with_no_set_up(string project, string mode)
    {
        consumer.Dotnet("publish", project, "--no-restore", "-c", "Debug", "-o", "published");

        Assert.Equal(mode, AssemblyFile.ModeOf(consumer.PathOf($"published/{project}.dll"), "Service"));
        Assert.DoesNotContain(Directory.GetFiles(consumer.PathOf("published")), file => file.Contains("Cecil") || file.Contains("Interception.Build"));
    }

    [Theory]
    [InlineData("Shop", "Proxy")]
    [InlineData("WovenShop", "Woven")]
    public void A_package_made_from_a_project_holds_the_changed_assembly(string project, string mode)
    {
        consumer.Dotnet("pack", project, "--no-restore", "-c", "Debug", "-o", "packed");
        ZipFile.ExtractToDirectory(consumer.PathOf($"packed/{project}.1.0.0.nupkg"), consumer.PathOf($"unpacked/{project}"));

        Assert.Equal(mode, AssemblyFile.ModeOf(consumer.PathOf($"unpacked/{project}/lib/net10.0/{project}.dll"), "Service"));
    }

    [Theory]
    [InlineData("Code Coverage;Format=cobertura", "microsoft")]
    [InlineData("XPlat Code Coverage", "coverlet")]
    public void Coverage_tells_the_lines_that_ran_from_those_that_did_not(string collector, string results)
    {
        consumer.Dotnet("test", "Shop.Tests", "--no-build", "--collect", collector, "--results-directory", results);

        var source = File.ReadAllLines(consumer.PathOf("Shop/Service.cs"));
        var report = XDocument.Load(Directory.GetFiles(consumer.PathOf(results), "*.cobertura.xml", SearchOption.AllDirectories)[0]);
        var hits = Lines("Shop").ToLookup(line => source[line.Number - 1].Trim(), line => line.Hits);
        Assert.Equal([1], hits["return result;"]);
        Assert.Equal([0], hits["throw new ArgumentException(reason);"]);

        // A hook adds no line and no branch.
        Assert.Equal(Lines("Shop"), Lines("WovenShop"));

        IEnumerable<(int Number, int Hits, string? Branches)> Lines(string assembly) => report
            .Descendants("package").Where(package => (string?)package.Attribute("name") == assembly)
            .Descendants("class").Elements("lines").Elements("line")
            .Select(line => ((int)line.Attribute("number")!, (int)line.Attribute("hits")!, line.Attribute("condition-coverage")?.Value))
            .Order();
    }

    [Fact]
    public void A_project_that_gets_the_package_through_another_has_the_analyzers_and_their_fixes()
    {
        var analyzers = consumer.Dotnet("msbuild", "Shop.Tests", "-t:ResolveLockFileAnalyzers", "-getItem:Analyzer");

        Assert.Contains("Interception.Analyzers.dll", analyzers);
        Assert.Contains("Interception.CodeFixes.dll", analyzers);
    }

    [Fact]
    public void A_project_for_an_older_framework_is_refused_at_restore()
    {
        consumer.Write("Old/Old.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><TargetFramework>net8.0</TargetFramework><DisableImplicitFrameworkReferences>true</DisableImplicitFrameworkReferences></PropertyGroup>
              <ItemGroup><PackageReference Include="Interception" Version="{Workspace.Version}" /></ItemGroup>
            </Project>
            """);

        Assert.Contains("NU1202: Package Interception ", consumer.TryDotnet("restore", "Old").Output);
    }

    /// <summary>A library that references only Interception.Autofac's package, in each mode, and its tests.</summary>
    public sealed class Consumer : Workspace
    {
        public Consumer()
        {
            PackLibrary();

            AddLibrary("Shop", "");
            AddLibrary("WovenShop", "<InterceptionMode>Woven</InterceptionMode>");

            var pinned = XDocument.Load(Path.Combine(Repository, "Directory.Packages.props")).Descendants("PackageVersion")
                .Where(package => (string?)package.Attribute("Include") is "Microsoft.NET.Test.Sdk" or "xunit" or "xunit.runner.visualstudio" or "coverlet.collector")
                .Select(package => new XElement("PackageReference", package.Attributes()));
            Write("Shop.Tests/Shop.Tests.csproj", $"""
                <Project Sdk="Microsoft.NET.Sdk">
                  <ItemGroup>
                    <ProjectReference Include="../Shop/Shop.csproj" />
                    <ProjectReference Include="../WovenShop/WovenShop.csproj" Aliases="Woven" />
                    {string.Concat(pinned)}
                  </ItemGroup>
                </Project>
                """);
            Write("Shop.Tests/Tests.cs", """
                extern alias Woven;

                [Interception.Interceptable]
                public sealed class Tests
                {
                    [Xunit.Fact]
                    public void Runs() =>
                        Xunit.Assert.Equal((4, false, false), (new Small.Service().Run(2), typeof(Small.Service).IsSealed, GetType().IsSealed));

                    [Xunit.Fact]
                    public void RunsWoven() => Xunit.Assert.Equal(4, new Woven::Small.Service().Run(2));
                }
                """);
            Dotnet("build", "Shop.Tests");
        }

        private void AddLibrary(string name, string settings)
        {
            AddSubjects("Small", name);
            Write($"{name}/{name}.csproj", $"""
                <Project Sdk="Microsoft.NET.Sdk">
                  <PropertyGroup><DefineConstants>REBUILT</DefineConstants>{settings}</PropertyGroup>
                  <ItemGroup><PackageReference Include="Interception.Autofac" Version="{Version}" /></ItemGroup>
                </Project>
                """);
        }
    }
}
