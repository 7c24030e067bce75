namespace Interception.Build.Tests;

/// <summary>The step beside other programs that touch the assembly, and beside a compiler that is newer than it.</summary>
[Collection(nameof(Solution))]
public sealed class NeighbourTests(Solution solution)
{
    [Fact]
    public void Another_weavers_advice_runs_once_also_after_a_second_build()
    {
        solution.AddSubjects("Advised", "Advised");
        solution.AddProgram("Advised", $"<PackageReference Include='AspectInjector' Version='{Workspace.Setting("AspectInjector")}' />");

        solution.Dotnet("build", "Advised");
        solution.Dotnet("build", "Advised", "--no-restore");

        Assert.Equal("marker before around method", solution.Dotnet(solution.Built("Advised", "Advised")));
    }

    [Fact]
    public async Task A_file_that_cannot_be_replaced_for_a_moment_is_tried_again()
    {
        solution.AddSubjects("Small", "Held");
        solution.AddProject("Held", "");

        // Linux lets a file be replaced while it is open, so a folder is in the way of the step's copy instead.
        var assembly = solution.PathOf("Held/obj/Debug/net10.0/Held.dll");
        var obstacle = Directory.CreateDirectory(assembly + ".opened");
        var build = Task.Run(() => solution.Dotnet("build", "Held"));
        while (!build.IsCompleted && !File.Exists(Path.Combine(assembly + ".opening", "Held.dll")))
        {
            await Task.Delay(20);
        }

        await Task.Delay(500);
        obstacle.Delete();
        await build;

        Assert.True(AssemblyFile.IsOpen(assembly, "Service"));
    }

    [Fact]
    public void A_method_with_a_flag_that_the_step_does_not_know_fails_the_build_by_name()
    {
        solution.Write("Flagged/Service.cs", """
            using System.Runtime.CompilerServices;
            [Interception.Woven] public class Service { [MethodImpl((MethodImplOptions)0x4000)] public int Run() => 1; }
            """);
        solution.AddProject("Flagged", "");

        var (exitCode, output) = solution.TryDotnet("build", "Flagged");

        Assert.NotEqual(0, exitCode);
        Assert.Contains("error INT906: Service.Run has the implementation flag 0x4000", output);
    }
}
