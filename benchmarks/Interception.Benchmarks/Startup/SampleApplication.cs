using System.Reflection;
using System.Text;

namespace Interception.Benchmarks;

/// <summary>Builds Interception.Benchmarks.App with marked classes of eight methods each, whose signatures vary as an application's do.</summary>
internal static class SampleApplication
{
    /// <summary>The woven variant, published with ReadyToRun.</summary>
    public const string Precompiled = "ReadyToRun";

    private static readonly string[] Simple = ["int", "long", "bool", "string", "Guid", "CancellationToken"];

    private static readonly string Benchmarks =
        typeof(SampleApplication).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == "Benchmarks").Value!;

    /// <summary>Gives the path of the program.</summary>
    public static string Build(string folder, string variant, int classes)
    {
        var (source, output) = (Path.Combine(folder, $"Services{classes}.cs"), Path.Combine(folder, $"{variant}{classes}"));
        File.WriteAllText(source, SourceOf(classes));
        string[] command = variant == Precompiled
            ? ["publish", "--use-current-runtime", "--no-self-contained", "-p:Variant=Woven;PublishReadyToRun=true"]
            : ["build", $"-p:Variant={variant}"];
        Command.Run("dotnet", [
            .. command, Path.Combine(Benchmarks, "Interception.Benchmarks.App"), "--configuration", "Release", "--output", output,
            "--artifacts-path", Path.Combine(Benchmarks, "..", "artifacts", "start-up"), $"-p:Services={source};RunAnalyzers=false"]);
        return Path.Combine(output, "App.dll");
    }

    private static string SourceOf(int classes)
    {
        var random = new Random(1);
        var names = Enumerable.Range(0, classes).Select(i => $"typeof(Service{i})");
        var source = new StringBuilder("#nullable disable\nnamespace App;\n");
        source.Append("static class Services { public static Type[] All() => [").AppendJoin(", ", names).Append("]; }\n");
        for (var i = 0; i < classes; i++)
        {
            source.Append(ClassOf(i, random));
        }

        return source.ToString();
    }

    // Run has one signature in all classes. That alone would flatter a library that generates a type for each signature, so it calls another.
    private static string ClassOf(int number, Random random)
    {
        var model = $"Model{number}";
        string[] results = ["void", "bool", "string", model, "Task", $"Task<{model}>"];
        var signatures = Enumerable.Range(0, 7)
            .Select(_ => (Result: results[random.Next(results.Length)], Parameters: random.GetItems<string>([.. Simple, model], random.Next(4))))
            .ToList();
        var methods = signatures.Select((signature, m) =>
            $"public {signature.Result} Method{m}({string.Join(", ", signature.Parameters.Select((type, p) => $"{type} a{p}"))}) {BodyOf(signature.Result)}");
        var arguments = string.Join(", ", signatures[0].Parameters.Select(_ => "default"));
        return $$"""
            public sealed class {{model}};
            [Count] public sealed class Service{{number}} : IRunnable
            {
                public int Run(int value) { Method0({{arguments}}); return value; }
                {{string.Join("\n    ", methods)}}
            }

            """;

        string BodyOf(string result) => result switch
        {
            "void" => "{ }",
            "Task" => "=> Task.CompletedTask;",
            _ => result == results[^1] ? $"=> Task.FromResult<{model}>(null);" : "=> default;",
        };
    }
}
