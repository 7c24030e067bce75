using ErrorOr;
using FluentValidation;
using MediatR;
using Microsoft.Extensions.DependencyInjection;
using UseCases.Application.Todos;

namespace UseCases.Tests;

/// <summary>The manual's pipeline behaviour, in an app that is halfway to markers.</summary>
public class BehaviourTests
{
    // begin-snippet: use-cases-behaviour
    public sealed class ValidationBehaviour<TRequest, TResponse>(IEnumerable<IValidator<TRequest>> validators)
        : IPipelineBehavior<TRequest, TResponse>
        where TRequest : notnull
        where TResponse : IErrorOr
    {
        public async Task<TResponse> Handle(
            TRequest request, RequestHandlerDelegate<TResponse> next, CancellationToken cancellationToken)
        {
            var errors = new List<Error>();
            foreach (var validator in validators)
            {
                var result = await validator.ValidateAsync(request, cancellationToken);
                errors.AddRange(
                    result.Errors.Select(failure => Error.Validation(failure.PropertyName, failure.ErrorMessage)));
            }

            return errors is [] ? await next(cancellationToken) : (dynamic)errors;
        }
    }
    // end-snippet

    [Fact]
    public async Task A_behaviour_that_stays_runs_outside_every_marker_even_the_guard()
    {
        await using var app = new TodoApp(
            services => services.AddTransient(typeof(IPipelineBehavior<,>), typeof(ValidationBehaviour<,>)));

        Assert.Equal("Title", (await app.SendAsync(new(), new CreateTodo(""))).FirstError.Code);
        Assert.Equal(ErrorType.Unauthorized, (await app.SendAsync(new(), new CreateTodo("Buy milk"))).FirstError.Type);
    }
}
