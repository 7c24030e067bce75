using System.ComponentModel.DataAnnotations;

namespace Interception;

/// <summary>
/// Checks the arguments against their DataAnnotations, after the pipes: those on the parameters, and those of the
/// objects that they contain. One <see cref="ArgumentRejectedException"/> names everything that fails, up to 200
/// errors.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method)]
public sealed class ValidateAttribute : MarkerAttribute
{
    /// <summary>Takes its place just inside the pipes.</summary>
    public ValidateAttribute() => Order = MarkerOrder.Pipe + 1;

    /// <inheritdoc/>
    protected override void Configure(MarkerContext context)
    {
        var inputs = context.Method.GetParameters()
            .Where(parameter => !MethodShapes.IsOut(parameter))
            .Select(parameter => (
                Parameter: parameter,
                Rules: context.Metadata.Parameters[parameter.Position].GetAll<ValidationAttribute>()))
            .ToLookup(input => MethodShapes.IsRefStruct(input.Parameter));
        if (inputs[true].FirstOrDefault(input => input.Rules.Count > 0).Parameter is { } unreadable)
        {
            context.Refuse(
                $"'{unreadable.Name}' is a ref struct, which no rule can read",
                "Check it in the method, or change the parameter's type.");
            return;
        }

        context.Use(new ValidateInterceptor([.. inputs[false]]));
    }
}
