namespace Interception.Build.Tests;

[Collection(nameof(Solution))]
public sealed class IncrementalTests(Solution solution)
{
    private const string Woven = "-p:InterceptionMode=Woven";

    [Fact]
    public void The_step_runs_exactly_when_the_compiler_does()
    {
        solution.AddSubjects("Small", "Edited");
        solution.AddProject("Edited", "<DefineConstants>REBUILT</DefineConstants>");
        solution.Write("User/User.cs", "public sealed class User { public int Use(Small.Service service) => service?.Run(1) ?? 0; }");
        solution.AddProject("User", "", reference: "Edited");
        solution.Write("User/Directory.Build.targets", """
            <Project>
              <Target Name="KeepCompilersOutput" BeforeTargets="InterceptionOpenClasses">
                <Copy SourceFiles="@(IntermediateAssembly)" DestinationFiles="compiled.bin" />
              </Target>
            </Project>
            """);
        var (library, user) = (solution.Built("User", "Edited"), solution.Built("User", "User"));
        var source = solution.PathOf("Edited/Service.cs");

        var first = solution.Dotnet("build", "User", "-v:n");
        Assert.Contains("Interception: opened 1 class", first);

        // With nothing to open, the assembly is the compiler's own.
        Assert.Matches(@"Interception: nothing to open in .*User\.dll", first);
        Assert.Equal(File.ReadAllBytes(solution.PathOf("User/compiled.bin")), File.ReadAllBytes(user));
        var (libraryTime, userTime) = (File.GetLastWriteTimeUtc(library), File.GetLastWriteTimeUtc(user));

        // No change: the task is not even started.
        Assert.DoesNotContain("Interception: ", Build());
        Assert.Equal(libraryTime, File.GetLastWriteTimeUtc(library));

        // A change to a body: opened again, and the reference assembly spares the other project a compile.
        File.WriteAllText(source, File.ReadAllText(source).Replace("value * 2", "value + value"));
        Assert.Contains("Interception: opened 1 class", Build());
        Assert.True(AssemblyFile.IsOpen(library, "Service"));
        Assert.Equal(userTime, File.GetLastWriteTimeUtc(user));

        // The mode changed with no file changed: both are compiled again, since the calls between them change.
        Assert.Contains("and wove 1 in", Build(Woven));
        Assert.Equal("Woven", AssemblyFile.ModeOf(library, "Service"));
        Assert.NotEqual(userTime, userTime = File.GetLastWriteTimeUtc(user));

        // A change to a woven body spares the other project too.
        File.WriteAllText(source, File.ReadAllText(source).Replace("value + value", "value << 1"));
        Assert.Contains("and wove 1 in", Build(Woven));
        Assert.Equal(userTime, File.GetLastWriteTimeUtc(user));

        // Turned off with no file changed.
        Assert.DoesNotContain("Interception: ", Build("-p:InterceptionOpenClasses=false"));
        Assert.Equal("None", AssemblyFile.ModeOf(library, "Service"));
        Assert.NotEqual(userTime, File.GetLastWriteTimeUtc(user));

        string Build(params string[] more) => solution.Dotnet(["build", "User", "--no-restore", "-v:n", .. more]);
    }

    [Theory]
    [InlineData("Patched", true)]
    [InlineData("Rebuilt", true)]
    [InlineData("Woven", false)]
    public void The_reference_assembly_keeps_the_section_by_which_MSBuild_sees_no_change(string project, bool isOpened)
    {
        using var file = new AssemblyFile(solution.PathOf($"{project}/obj/Debug/net10.0/ref/Small.dll"));

        Assert.Equal(isOpened, file.IsOverridable("Service", "Run"));
        Assert.Equal(file.Metadata.GetGuid(file.Metadata.GetModuleDefinition().Mvid), file.Image.GetSectionData(".mvid").GetReader().ReadGuid());
    }

    [Fact]
    public void A_composite_that_comes_to_make_a_guard_has_its_users_in_other_projects_woven()
    {
        const string Policy = """
            using Interception;
            public sealed class PolicyAttribute : CompositeAttribute
            {
                public override IEnumerable<Attribute> Expand() => new Attribute[] { new LogAttribute() };
            }
            """;
        solution.Write("Policies/Policy.cs", Policy);
        solution.AddProject("Policies", "");
        solution.Write("Governed/Vault.cs", "[Policy] public sealed class Vault { public void Open() { } }");
        solution.AddProject("Governed", "", reference: "Policies");
        solution.Dotnet("build", "Governed");
        Assert.Equal("Proxy", AssemblyFile.ModeOf(solution.Built("Governed", "Governed"), "Vault"));

        solution.Write("Policies/Policy.cs", Policy.Replace("LogAttribute", "UseGuardAttribute<IGuard>"));
        solution.Dotnet("build", "Governed", "--no-restore");

        Assert.Equal("Both", AssemblyFile.ModeOf(solution.Built("Governed", "Governed"), "Vault"));
    }

    [Theory]
    [InlineData("Proxy")]
    [InlineData("Woven")]
    public void A_failed_step_leaves_the_compilers_output_whole_and_the_next_build_changes_it(string mode)
    {
        var project = "Failing" + mode;
        solution.AddSubjects("Small", project);
        solution.AddProject(project, $"<InterceptionMode>{mode}</InterceptionMode>");
        var compiled = solution.PathOf($"{project}/obj/Debug/net10.0/{project}.dll");

        // A file stands where the step needs a folder.
        solution.Write(compiled + ".opening", "");
        var (exitCode, output) = solution.TryDotnet("build", project);
        Assert.NotEqual(0, exitCode);
        Assert.Contains("error INT901", output);
        Assert.Equal("None", AssemblyFile.ModeOf(compiled, "Service"));

        // What a killed step leaves: a fresh unopened assembly, and half a staged file.
        File.Delete(compiled + ".opening");
        solution.Write($"{compiled}.opening/{project}.dll", "MZ");
        solution.Dotnet("build", project, "--no-restore");
        Assert.Equal(mode, AssemblyFile.ModeOf(solution.Built(project, project), "Service"));
        Assert.False(Directory.Exists(compiled + ".opening"));
    }

    [Fact]
    public void A_design_time_build_changes_nothing()
    {
        var compiled = solution.PathOf("NoSymbols/obj/Debug/net10.0/Small.dll");
        var before = File.GetLastWriteTimeUtc(compiled);

        var output = solution.Dotnet(
            "msbuild", "NoSymbols", "-t:Compile", "-v:n", "-getItem:CscCommandLineArgs",
            "-p:DesignTimeBuild=true;SkipCompilerExecution=true;ProvideCommandLineArgs=true;BuildProjectReferences=false;NonExistentFile=none");

        Assert.Contains("Service.cs", output);
        Assert.Equal(before, File.GetLastWriteTimeUtc(compiled));
        Assert.Empty(Directory.GetFiles(Path.GetDirectoryName(compiled)!, "*.unfinished"));
    }
}
