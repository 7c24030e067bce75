using Autofac;
using Interception.Autofac;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.Build.Tests;

[Collection(nameof(Solution))]
public sealed class TwinTests(Solution solution)
{
    [Theory]
    [InlineData("WovenLibrary", "Client")]
    [InlineData("Library", "Guarded")]
    public void Nothing_woven_is_in_the_reference_assembly(string project, string type)
    {
        using var built = new AssemblyFile(solution.Built(project, "Library"));
        using var reference = new AssemblyFile(solution.PathOf($"{project}/obj/Debug/net10.0/ref/Library.dll"));

        Assert.Equal((2, true), (built.CountConstructors(type), built.IsWoven(type)));
        Assert.Equal((1, false), (reference.CountConstructors(type), reference.IsWoven(type)));
    }

    [Theory]
    [InlineData("cs")]
    [InlineData("vb")]
    [InlineData("fs")]
    public void A_caller_that_compiles_against_the_woven_assembly_binds_to_the_written_constructors(string language)
    {
        var project = $"Caller.{language}";
        string[] core = language == "fs" ? [solution.Built("FSharp", "FSharp.Core")] : [];
        var caller = Solution.Load([.. core, solution.Built(project, "Library"), solution.Built(project, project)]);
        using var file = new AssemblyFile(solution.Built(project, project));
        var usedTypes = file.Metadata.TypeReferences.Select(type => file.Metadata.GetString(file.Metadata.GetTypeReference(type).Name));

        Assert.Equal("default 3, a 3, default 1, 2", caller.GetType("Calls")!.GetMethod("Run")!.Invoke(null, null));
        Assert.DoesNotContain(nameof(IInterceptionScope), usedTypes);
    }

    [Theory]
    [InlineData("Library")]
    [InlineData("WovenLibrary")]
    public void Containers_give_a_twin_the_default_values_of_the_written_constructor(string project)
    {
        var library = Solution.Load(solution.Built(project, "Library"));
        var type = library.GetType("Library.WithDefaults")!;
        var builder = new ContainerBuilder().RegisterInterception();
        builder.RegisterType(type);
        using var container = builder.Build();
        var services = (IServiceProvider)container;
        object[] made = [container.Resolve(type), ActivatorUtilities.CreateInstance(services, type), ActivatorUtilities.CreateFactory(type, [])(services, [])];

        Assert.All(made, each => Assert.Equal("default 1.5 Friday True", type.GetMethod("Describe")!.Invoke(each, null)));
        Assert.Equal(made.Length, ((List<string>)library.GetType("Library.SeenAttribute")!.GetProperty("Calls")!.GetValue(null)!).Count);
    }

    [Fact]
    public void No_twin_repeats_the_signature_of_a_written_constructor()
    {
        var constructors = Solution.Load(solution.Built("WovenLibrary", "Library")).GetType("Library.TakesScope")!.GetConstructors();

        Assert.Distinct(constructors.Select(constructor => constructor.ToString()));
    }
}
