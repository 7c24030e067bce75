using System.ComponentModel.DataAnnotations;
using System.Diagnostics;
using System.Reflection;

namespace Interception;

/// <summary>What <see cref="ValidateAttribute"/> runs before one method.</summary>
[StackTraceHidden]
internal sealed class ValidateInterceptor((ParameterInfo Parameter, IReadOnlyList<ValidationAttribute> Rules)[] inputs)
    : IMethodInterceptor
{
    public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        var validation = new Validation(call.Services);
        string? firstFailing = null;
        foreach (var (parameter, rules) in inputs)
        {
            var name = ArgumentRejectedException.NameOf(parameter);
            var displayName = call.Metadata.Parameters[parameter.Position].Get<DisplayAttribute>()?.GetName();
            var argument = call.Arguments.Get<object?>(parameter.Position);
            validation.CheckArgument(argument, rules, call.Target, name, displayName);
            firstFailing ??= validation.Errors.Count > 0 ? name : null;
            if (validation.HasStopped)
            {
                break;
            }
        }

        return firstFailing is null
            ? call.ProceedAsync()
            : new(call.Reject(new ArgumentRejectedException(firstFailing, validation.Errors)));
    }
}
