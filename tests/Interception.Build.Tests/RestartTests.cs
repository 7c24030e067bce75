using System.Text.Json;

namespace Interception.Build.Tests;

/// <summary>Which edits restart the app. <see cref="WatchTests"/> shows that <c>dotnet watch</c> follows these verdicts.</summary>
[Collection(nameof(WatchedApp))]
public sealed class RestartTests(WatchedApp app)
{
    private const string Caller = "\"caller\"";
    private const string Plain = "public string Run() => \"plain\";";

    private static readonly Dictionary<string, Edit> Unsafe = new()
    {
        ["a marked method"] = Body("bank"),
        ["a marked method in another project"] = Body("vault"),
        ["a subclass of a marked class"] = Body("branch"),
        ["an unmarked base class"] = Body("room"),
        ["an unmarked base class in another project"] = Body("firm"),
        ["another subclass of that base class"] = Body("hall"),
        ["a class with a marked interface"] = Body("door"),
        ["a class with a composite on a parameter"] = Body("gate"),
        ["a class that a glob names"] = Body("cart"),
        ["a class with [Woven]"] = Body("payroll"),
        ["a controller"] = Body("home"),
        ["a call with ?."] = new(Caller, "bank?.Secret()"),
        ["a call with ?. into another project"] = new(Caller, "vault?.Secret()"),
        ["a call with ?. on an unmarked base class"] = new(Caller, "(vault as Room)?.Light()"),
        ["a call with ?. on a type parameter"] = new(Caller, "some?.Secret()"),
        ["a call with ?. in a lambda"] = new(Caller, "() => bank?.Secret()"),
        ["a call on a new object"] = new(Caller, "new Bank().Secret()"),
        ["a method group"] = new(Caller, "(Func<string>)bank.Secret"),
        ["a call with an in parameter"] = new(Caller, "() => vault.Weigh(1)"),
        ["a self-call behind an interface"] = new("\"today\"", "Now()"),
        ["such a self-call through a variable"] = new("\"today\"", "new IClock[] { this }[0].Now()"),
        ["such a self-call, late-bound"] = new("\"today\"", "((dynamic)this).Now()"),
        ["such a self-call of a property"] = new("\"today\"", "Zone"),
        ["such a self-call in a base class, in another project"] = new("\"dial\"", "Now()"),
        ["a renamed file with a marked method"] = Body("bank") with { New = null },
        ["a method beside a direct call"] = Body("careful"),
        ["a constructor whose initializers are in another file"] = Body("split"),
        ["a new marker"] = new(Plain, "[Seen] " + Plain),
        ["a new marker on a lambda"] = new(Caller, "[Seen] () => 1"),
        ["an attribute that a rule may read"] = new(Plain, "[One.Tag] " + Plain),
        ["a using that makes it another attribute"] = new("using One;", "using Two;"),
        ["a new method that a rule may cover"] = new(Plain, Plain + " public void More() { }"),
        ["a glob"] = new("Shop.**", "Shop.Orders.*"),
        ["a rule"] = Body("rules"),
        ["what a rule calls"] = new("name == Prefix", "name != Prefix"),
        ["what that reads in turn"] = Body("prefix"),
        ["what a rule calls through an interface"] = Body("strict"),
        ["a test of a scanned method"] = Body("picks"),
        ["a composite"] = new("[new SeenAttribute()]", "[]"),
        ["a Configure method"] = Body("configure"),
        ["what Configure calls"] = Body("limits"),
        ["any code, with Always"] = Body("plain") with { Settings = "Always" },
        ["any code, if a generator does not load"] = Body("plain") with { Settings = "WhenNeeded\n/missing/Generator.dll" },
    };

    private static readonly Dictionary<string, Edit> Safe = new()
    {
        ["an unrelated method"] = Body("plain"),
        ["an unrelated method behind an interface"] = Body("clock"),
        ["a method beside a self-call behind an interface"] = Body("alarm"),
        ["a view that sets its layout"] = Body("view"),
        ["a renamed file with no marker"] = Body("plain") with { New = null },
        ["an ordinary call of a marked method"] = new(Caller, "bank.Secret() + vault.Secret()"),
        ["a call with ?. on an unmarked class"] = new(Caller, "plain?.Run()"),
        ["a call with ?. on an interface"] = new(Caller, "door?.Open()"),
        ["a new private method, static method and field"] = new(Plain, Plain + " void More() { } public static void Most() { } int _count;"),
        ["a new using"] = new("class Caller", "using System.Text; class Caller"),
        ["an aspect's code for each call"] = new("call) => default", "call) => call.ProceedAsync()"),
        ["code that does not compile"] = new(Caller, "Typo()"),
        ["a marked method, outside dotnet watch"] = Body("bank") with { Settings = null },
    };

    private static Dictionary<string, string>? _verdicts;

    public static TheoryData<string> UnsafeEdits => [.. Unsafe.Keys];

    public static TheoryData<string> SafeEdits => [.. Safe.Keys];

    [Theory]
    [MemberData(nameof(UnsafeEdits))]
    public void An_edit_that_markers_rely_on_restarts(string edit) => Assert.Equal("restart", (_verdicts ??= Judge())[edit]);

    [Theory]
    [MemberData(nameof(SafeEdits))]
    public void Any_other_edit_stays_hot(string edit) => Assert.Equal("hot", (_verdicts ??= Judge())[edit]);

    private static Edit Body(string literal) => new($"\"{literal}\"", "\"edited\"");

    private Dictionary<string, string> Judge()
    {
        foreach (var (project, code) in new[] { ("Lib", EditedCode.Lib), ("App", EditedCode.App) })
        {
            foreach (var (number, line) in code.Split('\n').Index())
            {
                app.Write($"Edited/{project}/{number}.cs", line);
            }
        }

        var edits = Unsafe.Concat(Safe).ToList();
        app.Write("edits.json", JsonSerializer.Serialize(edits.Select(edit => edit.Value)));
        app.AddSubjects("Restarts", "Restarts");
        app.Write("Restarts/Restarts.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><OutputType>Exe</OutputType></PropertyGroup>
              <ItemGroup>
                <FrameworkReference Include="Microsoft.AspNetCore.App" />
                <Reference Include="$(MSBuildToolsPath)/Roslyn/bincore/Microsoft.CodeAnalysis.dll" />
                <Reference Include="$(MSBuildToolsPath)/Roslyn/bincore/Microsoft.CodeAnalysis.CSharp.dll" />
                <Reference Include="{AppContext.BaseDirectory}Interception.dll" />
              </ItemGroup>
            </Project>
            """);
        app.Dotnet("build", "Restarts");
        var verdicts = app.Dotnet("Restarts/bin/Debug/net10.0/Restarts.dll", app.Analyzers).Split(Environment.NewLine);
        return edits.Select(edit => edit.Key).Zip(verdicts).ToDictionary();
    }

    // With no new text, the file that has the old text is renamed.
    private sealed record Edit(string Old, string? New, string? Settings = "WhenNeeded");
}
