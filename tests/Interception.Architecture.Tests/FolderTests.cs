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
        AssertNone(package.Uses.Where(use => use.DeclaredIn is { } file && order.IndexOf(FolderOf(file)) > order.IndexOf(FolderOf(use.File))));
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

    private static bool NeedsAutofac(Use use) =>
        use.Assembly.Contains("Autofac", StringComparison.Ordinal) || (use.DeclaredIn is { } file && FolderOf(file) == "Autofac");

    private static string FolderOf(string file) => file.Split('/')[0];

    private static void AssertNone(IEnumerable<Use> uses) => Assert.True(!uses.Any(), string.Join('\n', uses.Select(use => $"{use}").Distinct().Order()));
}
