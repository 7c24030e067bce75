using ErrorOr;
using FluentValidation;
using Interception;
using Microsoft.Extensions.DependencyInjection;

namespace UseCases.Application;

public static class ApplicationServices
{
    // begin-snippet: use-cases-services
    public static void AddApplication(this IServiceCollection services)
    {
        services.AddMediatR(mediator => mediator.RegisterServicesFromAssemblyContaining<UseCaseAttribute>());
        services.AddValidatorsFromAssemblyContaining<UseCaseAttribute>(includeInternalTypes: true);
        services.AddScoped<CurrentUser>();
        services.ConfigureInterception(options =>
            options.Results.Add<IErrorOr>(result => result.IsError, fromRejection: ErrorsOf));
    }

    private static List<Error> ErrorsOf(Exception refusal) => refusal switch
    {
        ArgumentRejectedException rejection =>
            [.. rejection.Errors.SelectMany(error => error.Value, (error, reason) => Error.Validation(error.Key, reason))],
        GuardRefusedException { IsUnauthenticated: true } => [Error.Unauthorized()],
        _ => [Error.Forbidden()],
    };
    // end-snippet
}
