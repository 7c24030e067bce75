using System.Collections.Concurrent;
using System.Globalization;
using System.Reflection;
using Autofac;
using Interception.Autofac;
using Microsoft.CodeAnalysis;

namespace Interception.Analyzers.Tests;

public sealed class SameVerdictTests
{
    private static readonly ConcurrentDictionary<string, Task<(ILookup<int, Diagnostic>, Assembly)>> Built = [];

    public static TheoryData<string, string, string> Rows()
    {
        var rows = new TheoryData<string, string, string>();
        foreach (var (source, proxy, woven) in Cases.All)
        {
            rows.Add("Proxy", proxy, source);
            rows.Add("Woven", woven, source);
        }

        return rows;
    }

    [Theory]
    [MemberData(nameof(Rows))]
    public async Task The_analyzer_and_the_container_give_the_same_verdict_in_the_same_words(string mode, string verdict, string source)
    {
        var row = Array.FindIndex(Cases.All, candidate => candidate.Source == source);
        var (findings, assembly) = await Built.GetOrAdd(mode, BuildAsync);

        var problems = ProblemsOf(assembly.GetType($"Row{row}.C", throwOnError: true));

        // To the container, a fallback that does not fit is one of a marker's refusals.
        Assert.Equal(
            problems.Select(problem => $"{problem.Id.Replace("INT008", "INT032")} {problem.Member}: {problem.Cause} {problem.Fix}"),
            findings[row].Select(finding => $"{finding.Id} {finding.GetMessage(CultureInfo.InvariantCulture)}"));
        Assert.Equal(verdict, string.Concat(findings[row].Select(finding => finding.Id + (finding.Severity == DiagnosticSeverity.Info ? "?" : ""))));
    }

    // Each row is a line and a namespace of one project.
    private static async Task<(ILookup<int, Diagnostic>, Assembly)> BuildAsync(string mode)
    {
        var lines = Cases.All.Select((row, index) => $"namespace Row{index} {{ {row.Source} }}").Append(Cases.Markers);
        var subject = new Subject(string.Join('\n', lines)).With("_InterceptionMode", mode);
        var findings = await subject.AnalyzeAsync();
        using var outputs = new Outputs();
        return (findings.ToLookup(finding => finding.Location.GetLineSpan().StartLinePosition.Line), outputs.Build(subject, mode));
    }

    internal static IReadOnlyList<InterceptionProblem> ProblemsOf(Type type)
    {
        var builder = new ContainerBuilder().RegisterInterception();
        builder.RegisterType(type).AsSelf().AsImplementedInterfaces();
        try
        {
            builder.Build().Dispose();
            return [];
        }
        catch (InterceptionException failure)
        {
            return failure.Problems;
        }
    }
}
