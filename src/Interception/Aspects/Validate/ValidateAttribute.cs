using System.ComponentModel.DataAnnotations;

namespace Interception;

/// <summary>
/// Checks the arguments against their DataAnnotations, after the pipes: those on the parameters, and those of the objects
/// that they hold. One <see cref="ArgumentRejectedException"/> names everything that fails, up to 200 errors.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method)]
public sealed class ValidateAttribute : MarkerAttribute
{
    /// <summary>Takes its place just inside the pipes.</summary>
    public ValidateAttribute() => Order = MarkerOrder.Pipe + 1;

    /// <inheritdoc/>
    protected override void Configure(MarkerContext context) => context.Use(new ValidateInterceptor(
    [
        .. context.Method.GetParameters()
            .Where(parameter => parameter is not { IsOut: true, IsIn: false, ParameterType.IsByRef: true })
            .Select(parameter => (parameter, context.Metadata.Parameters[parameter.Position].GetAll<ValidationAttribute>())),
    ]));
}
