using System.Text;

namespace Interception;

/// <summary>
/// Answers "why did, or didn't, my interceptor run?". It lists each service that a marker or a rule has touched. A
/// class that only a factory knows of is listed once the factory has made it.
/// </summary>
public sealed class InterceptionPlan
{
    internal InterceptionPlan(IReadOnlyList<ServicePlan> services) => Services = services;

    /// <summary>The services, in the order of their registration.</summary>
    public IReadOnlyList<ServicePlan> Services { get; }

    /// <summary>
    /// The plan as a table: for each service its methods, and for each method its markers, outermost first.
    /// </summary>
    public override string ToString()
    {
        var table = new StringBuilder();
        foreach (var service in Services)
        {
            Append(table, service);
        }

        return Services.Count == 0 ? "No service is intercepted." : table.ToString().TrimEnd();
    }

    private static void Append(StringBuilder table, ServicePlan service)
    {
        var exposure = service.Services.Count == 0
            ? ""
            : $" as {string.Join(", ", service.Services.Select(Names.Short))}";
        table.AppendLine(string.Concat(Names.Full(service.Type), exposure, ": ", service.Strategy.Name));
        foreach (var note in service.Notes)
        {
            table.Append("  ").AppendLine(note);
        }

        var rows = Rows(service).ToList();
        var width = rows.Select(row => row.Method.Length).DefaultIfEmpty().Max();
        foreach (var (method, text) in rows)
        {
            table.Append("  ").Append(method.PadRight(width + 2)).AppendLine(text);
        }

        table.AppendLine();
    }

    private static IEnumerable<(string Method, string Text)> Rows(ServicePlan service)
    {
        var ofFramework = service.Methods
            .Where(method => IsOnlyInherited(method) && Framework.Owns(method.Method.DeclaringType!))
            .ToList();

        // Inherited methods that are left out for the same reasons share their rows.
        var alike = service.Methods
            .Except(ofFramework)
            .GroupBy(method => IsOnlyInherited(method) ? string.Join('\n', method.LeftOut) : (object)method);
        foreach (var methods in alike)
        {
            var (first, count) = (methods.First(), methods.Count());
            var steps = first.Steps.Select((step, i) => $"{i + 1}. {step}");
            var lines = steps.Concat(first.LeftOut.Select(marker => $"-  {marker}"));
            var title = count == 1 ? Names.Signature(first.Method) : $"({count} inherited)";
            foreach (var (i, line) in lines.Index())
            {
                yield return (i == 0 ? title : "", line);
            }
        }

        foreach (var (baseClass, count) in ofFramework.CountBy(method => method.Method.DeclaringType!))
        {
            yield return ($"({count} more)", $"-  left out because they are inherited from {Names.Short(baseClass)}");
        }
    }

    private static bool IsOnlyInherited(MethodPlan method) =>
        !method.IsIntercepted && method.IsInheritedFromOtherAssembly;
}
