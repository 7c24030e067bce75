using System.Text.RegularExpressions;

namespace Interception.Architecture.Tests;

public class FolderTests
{
    [Theory]
    [InlineData("Interception")]
    [InlineData("Interception.Autofac")]
    [InlineData("Interception.DependencyInjection")]
    public void Each_folder_uses_only_those_above_it_on_the_architecture_page(string name)
    {
        var package = Package.Named(name);
        var order = package.DocumentedFolders();

        Assert.Equal(order.Order(), package.Files.Select(FolderOf).Distinct().Order());
        AssertNone(package.Uses.Where(use => use.DeclaredIn is { } file && FolderOf(file) != "WovenApi" && Place(file) > Place(use.File)));

        int Place(string file) => order.IndexOf(FolderOf(file));
    }

    [Fact]
    public void Each_type_that_the_weaver_refers_to_is_in_the_folder_that_cannot_change()
    {
        var imports = File.ReadAllText(Package.PathOf("Interception.Build", "Weaving/Imports.cs"));
        var types = Regex.Matches(imports, @"LibraryType\(""(\w+)").Select(match => match.Groups[1].Value).ToList();

        Assert.Contains("WovenCall", types);
        Assert.All(types, type => Assert.Contains($"WovenApi/{type}.cs", Package.Named("Interception").Files));
    }

    [Fact]
    public void Only_the_strategies_name_a_kind_of_proxy()
    {
        string[] packages = ["Interception", "Interception.Autofac", "Interception.DependencyInjection", "Interception.AspNetCore"];
        var uses = packages.SelectMany(name => Package.Named(name).Uses)
            .Where(use => use.Symbol.Name is "ProxyKind" or "SubclassStrategy" or "ForwardingStrategy" or "WovenStrategy");

        Assert.Equal(["Strategies"], uses.Select(use => FolderOf(use.File)).Distinct());
    }

    [Theory]
    [InlineData("Interception.AspNetCore")]
    [InlineData("Interception.EntityFrameworkCore")]
    public void A_package_for_a_framework_names_Autofac_in_one_folder(string name)
    {
        var needAutofac = Package.Named(name).Uses.Where(NeedsAutofac).ToLookup(use => FolderOf(use.File) == "Autofac");

        Assert.NotEmpty(needAutofac[true]);
        AssertNone(needAutofac[false]);
    }

    [Fact]
    public void Only_proxies_and_the_aspect_for_its_interceptors_name_Castle()
    {
        var castle = Package.Named("Interception").Uses.Where(use => use.Assembly == "Castle.Core").ToList();

        Assert.NotEmpty(castle);
        AssertNone(castle.Where(use => FolderOf(use.File) != "Proxies" && !use.File.StartsWith("Aspects/CastleInterceptor/", StringComparison.Ordinal)));
    }

    [Fact]
    public void No_line_of_source_is_over_120_columns()
    {
        var files = Directory.GetFiles(Package.PathOf("", ""), "*.cs", SearchOption.AllDirectories)
            .Where(path => !path.Contains($"{Path.DirectorySeparatorChar}obj{Path.DirectorySeparatorChar}"))
            .ToList();

        Assert.NotEmpty(files);
        Assert.All(files, path => Assert.DoesNotContain(File.ReadLines(path), line => line.Length > 120));
    }

    private static bool NeedsAutofac(Use use) =>
        use.Assembly.Contains("Autofac", StringComparison.Ordinal) || (use.DeclaredIn is { } file && FolderOf(file) == "Autofac");

    private static string FolderOf(string file) => file.Split('/')[0];

    private static void AssertNone(IEnumerable<Use> uses) => Assert.True(!uses.Any(), string.Join('\n', uses.Select(use => $"{use}").Distinct().Order()));
}
