using System.ComponentModel.DataAnnotations;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// Says that <c>[Validate]</c> runs only the synchronous half of the asynchronous rules that .NET 11 has added. The
/// library is compiled for .NET 10, which has no way to call the other half.
/// </summary>
internal static class AsyncRules
{
    private const string Namespace = "System.ComponentModel.DataAnnotations";
    private const string Assembly = "System.ComponentModel.Annotations";

    // Both are null on .NET 10.
    private static readonly Type? AsyncAttribute = Type.GetType($"{Namespace}.AsyncValidationAttribute, {Assembly}");
    private static readonly Type? AsyncObject = Type.GetType($"{Namespace}.IAsyncValidatableObject, {Assembly}");

    private static readonly ConditionalWeakTable<Type, object?> Told = [];

    /// <summary>Logs a warning for each asynchronous attribute among the rules, once for its type.</summary>
    public static void WarnOf(IReadOnlyList<ValidationAttribute> rules, IServiceProvider services)
    {
        for (var i = 0; AsyncAttribute is not null && i < rules.Count; i++)
        {
            WarnIf(AsyncAttribute, rules[i], "IsValid", services);
        }
    }

    /// <summary>Logs a warning if the object validates itself asynchronously, once for its type.</summary>
    public static void WarnOf(IValidatableObject value, IServiceProvider services) =>
        WarnIf(AsyncObject, value, "Validate", services);

    private static void WarnIf(Type? asynchronous, object rule, string method, IServiceProvider services)
    {
        if (asynchronous?.IsInstanceOfType(rule) == true && Told.TryAdd(rule.GetType(), null))
        {
            var problem = new InterceptionProblem(
                ProblemIds.MarkerWarned,
                Names.Full(rule.GetType()),
                $"[Validate] runs here, but calls only {method}, and not {method}Async.",
                "Await Validator.TryValidateObjectAsync in the method, or in a pipe.");
            Messages.ProblemFound(SafeLogger.From(services, nameof(Interception)), problem);
        }
    }
}
