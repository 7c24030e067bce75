namespace Interception.Build.Tests;

/// <summary>The app prints a report whenever it would read differently. Brackets in it are a marker's.</summary>
[Collection(nameof(WatchedApp))]
public sealed class WatchTests(WatchedApp app)
{
    [WatchFact]
    public void Dotnet_watch_applies_safe_edits_and_restarts_for_the_others_with_no_prompt()
    {
        using var watch = Start();
        var process = ProcessOf(watch.WaitFor("report "));

        Edit("App/Teller.cs", "asked", "begged", "begged:refused [vault] ledger <b>paid:till</b>", restarts: false);
        watch.Edit("App/wwwroot/site.css", "black", "red", "site.css");
        Edit("App/Receipt.razor", "paid", "got", "begged:refused [vault] ledger <b>got:till</b>", restarts: false);

        // A caller in the same project.
        Edit("App/Teller.cs", "bank.Secret", "bank?.Secret", "begged:refused [vault] ledger <b>got:till</b>", restarts: true);

        // The first marker of a project, a self-call in a proxied method, and a caller in another project.
        Edit("Tills/Till.cs", "public sealed", "[Seen] public sealed", "begged:refused [vault] ledger <b>got:[till]</b>", restarts: true);
        Edit("Tills/Till.cs", "\"till\"", "Count()", "begged:refused [vault] ledger <b>got:[[coins]]</b>", restarts: true);
        Edit("App/Receipt.razor", "Till.Secret", "Till?.Count", "begged:refused [vault] ledger <b>got:[coins]</b>", restarts: true);

        // A woven method, and what a rule calls in a project without the package.
        Edit("Core/Vault.cs", "\"vault", "\"safe", "begged:refused [safe] ledger <b>got:[coins]</b>", restarts: true);
        Edit("Domain/Policy.cs", "None", "Read", "begged:refused [safe] [ledger] <b>got:[coins]</b>", restarts: true);

        Assert.DoesNotContain("INT001", watch.Output);

        void Edit(string file, string old, string replacement, string expected, bool restarts)
        {
            var report = watch.Edit(file, old, replacement, "report ");
            Assert.True(report.EndsWith(expected, StringComparison.Ordinal) && restarts == (process != ProcessOf(report)), $"{file}: {watch.Output}");
            process = ProcessOf(report);
        }
    }

    [WatchFact]
    public void With_the_opt_out_an_edited_caller_passes_the_guard_and_a_warning_says_so()
    {
        using var watch = Start("--property:InterceptionRestartOnEdit=Never");
        Assert.Contains("asked:refused", watch.WaitFor("report "));

        Assert.Contains("asked:gold", watch.Edit("App/Teller.cs", "bank.Secret", "bank?.Secret", "report "));

        // The warning may come before the report, or after it.
        watch.Rewind();
        var warning = watch.WaitFor("INT001");
        Assert.Contains("Watched.Teller was changed by hot reload, which skips the build step. It now calls Bank.Secret directly", warning);
    }

    [Theory]
    [InlineData("", "", false)]
    [InlineData("DesignTimeBuild=true", "", false)]
    [InlineData("DesignTimeBuild=true;DotNetWatchBuild=true", "true", true)]
    [InlineData("DesignTimeBuild=true;DotNetWatchBuild=true;OwnChoice=false", "false", true)]
    public void Only_dotnet_watch_gets_the_settings_and_a_projects_own_choice_stays(string properties, string autoRestart, bool generates)
    {
        // A property on the command line would win in any case.
        app.Write("Choice/Choice.proj", $"""
            <Project>
              <PropertyGroup><Language>C#</Language><HotReloadAutoRestart>$(OwnChoice)</HotReloadAutoRestart></PropertyGroup>
              <Import Project="{Workspace.Repository}src/Interception.Build/buildTransitive/HotReload.targets" />
              <Target Name="CoreCompile"><Message Importance="high" Text="[$(HotReloadAutoRestart)] @(AdditionalFiles)" /></Target>
            </Project>
            """);

        var output = app.Dotnet("msbuild", "Choice", "-t:CoreCompile", $"-p:Configuration=Debug;{properties}");

        Assert.Contains($"[{autoRestart}]", output);
        Assert.Equal(generates, output.Contains(".Interception.watch"));
    }

    private static string ProcessOf(string report) => report.Split("report ")[1].Split(' ')[0];

    private Watch Start(params string[] options)
    {
        app.AddSubjects("Watched", ".");
        return new Watch(app, "App", ["--no-restore", .. options]);
    }
}
