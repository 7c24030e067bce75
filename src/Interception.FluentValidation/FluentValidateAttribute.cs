namespace Interception.FluentValidation;

/// <summary>
/// Runs each registered <c>IValidator&lt;T&gt;</c> of each argument, after the pipes. One
/// <see cref="ArgumentRejectedException"/> names everything that fails, and the method does not run.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method)]
public sealed class FluentValidateAttribute : MarkerAttribute
{
    /// <summary>Takes its place just inside the pipes, as <see cref="ValidateAttribute"/> does.</summary>
    public FluentValidateAttribute() => Order = MarkerOrder.Pipe + 1;

    /// <inheritdoc/>
    protected override void Configure(MarkerContext context)
    {
        var inputs = Input.AllOf(context.Method);

        // A class's marker, a rule and a composite also serve methods that need no validator.
        var isForThisMethod =
            context.Source is { Level: MetadataLevel.Method, Origin: not MetadataOrigin.Rule, Composite: null };
        if (inputs is [])
        {
            const string Cause = "the method has no argument to validate";
            if (isForThisMethod)
            {
                context.Refuse(Cause, "Take the marker off.");
            }
            else
            {
                context.Skip(Cause);
            }

            return;
        }

        if (isForThisMethod && !Array.Exists(inputs, input => input.IsOnlyKnownAtCall))
        {
            context.RefuseUnless(
                services => Validators.AreRegisteredForAny(inputs.Select(input => input.Type), services),
                "no validator is registered for any of its arguments "
                + $"({string.Join(", ", inputs.Select(input => input.Name))})",
                "Register one as IValidator<T>, as AddValidatorsFromAssembly does, or take the marker off.");
        }

        context.Use(new FluentValidateInterceptor(inputs));
    }
}
