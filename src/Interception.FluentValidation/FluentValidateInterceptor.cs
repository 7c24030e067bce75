using System.Diagnostics;
using FluentValidation;

namespace Interception.FluentValidation;

/// <summary>What <see cref="FluentValidateAttribute"/> runs before one method.</summary>
[StackTraceHidden]
internal sealed class FluentValidateInterceptor(Input[] inputs) : IMethodInterceptor
{
    public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        var errors = FindErrorsAsync(call);
        return errors.IsCompletedSuccessfully ? Obey(errors.Result, call) : new(ObeyAsync(errors, call).Unwrap());
    }

    // The await keeps the caller's context, so that the method runs where it would without a validator.
    private static async Task<Task<T>> ObeyAsync<T>(ValueTask<List<Error>> errors, Invocation<T> call) =>
        Obey(await errors, call).AsTask();

    private static ValueTask<T> Obey<T>(List<Error> errors, Invocation<T> call)
    {
        if (errors is [])
        {
            return call.ProceedAsync();
        }

        // A validator that includes its base class's would otherwise give those reasons twice.
        var byPath = errors.Distinct()
            .GroupBy(error => error.Path, error => error.Reason)
            .ToDictionary(group => group.Key, IReadOnlyList<string> (group) => [.. group]);
        return new(call.Reject(new ArgumentRejectedException(byPath)));
    }

    private static string PathOf(Input input, string? property) => property switch
    {
        null or "" => input.Name,
        ['[', ..] => input.Name + property,
        _ => $"{input.Name}.{property}",
    };

    // One after another, since validators often share a DbContext.
    private async ValueTask<List<Error>> FindErrorsAsync<T>(Invocation<T> call)
    {
        var errors = new List<Error>();
        foreach (var input in inputs)
        {
            var argument = call.Arguments.Get<object?>(input.Position);
            var validators = input.TypesOf(argument).SelectMany(type => Validators.For(type, call.Services));
            if (argument is null)
            {
                // FluentValidation throws on null, and letting it by would run the method on an argument that no rule
                // has seen.
                if (!input.AcceptsNull && validators.Any())
                {
                    errors.Add(new(input.Name, $"'{input.Name}' must not be null."));
                }

                continue;
            }

            foreach (var validator in validators)
            {
                // A context collects failures, so each validator gets its own.
                var context = new ValidationContext<object>(argument);
                var result = await validator.ValidateAsync(context, call.CancellationToken);
                errors.AddRange(
                    result.Errors.Select(failure =>
                        new Error(PathOf(input, failure.PropertyName), failure.ErrorMessage)));
            }
        }

        return errors;
    }

    private readonly record struct Error(string Path, string Reason);
}
