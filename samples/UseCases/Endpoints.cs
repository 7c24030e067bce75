using System.Security.Claims;
using ErrorOr;
using MediatR;
using UseCases.Application.Todos;

namespace UseCases;

/// <summary>
/// Sends each request to its handler, and words the handler's errors as HTTP. No route checks anything itself.
/// </summary>
internal static class Endpoints
{
    public static void MapTodos(this IEndpointRouteBuilder app)
    {
        app.MapGet("/todos", (ISender sender, CancellationToken token) => sender.AnswerAsync(new ListTodos(), token));
        app.MapGet("/todos/count", (ISender sender, CancellationToken token) => sender.AnswerAsync(new CountTodos(), token));
        app.MapPost("/todos", (CreateTodo todo, ISender sender, CancellationToken token) => sender.AnswerAsync(todo, token));
        app.MapPost("/todos/done", (CompleteTodos ids, ISender sender, CancellationToken token) =>
            sender.AnswerAsync(ids, token));
        app.MapDelete("/todos", (ISender sender, CancellationToken token) => sender.AnswerAsync(new PurgeTodos(), token));
    }

    /// <summary>
    /// Gives anyone a token for any name, which is also its role. A real app has an identity provider in its place.
    /// </summary>
    public static void MapDemoSignIn(this IEndpointRouteBuilder app) => app.MapPost("/sign-in/{name}", (string name) =>
        Results.SignIn(new(new ClaimsIdentity([new(ClaimTypes.Name, name), new(ClaimTypes.Role, name)], "Demo"))));

    private static async Task<IResult> AnswerAsync<T>(
        this ISender sender, IRequest<ErrorOr<T>> request, CancellationToken token) =>
        (await sender.Send(request, token)).Match(value => Results.Ok(value), Problem);

    private static IResult Problem(List<Error> errors) => errors[0].Type switch
    {
        ErrorType.Validation => Results.ValidationProblem(errors
            .GroupBy(error => error.Code, error => error.Description)
            .ToDictionary(reasons => reasons.Key, reasons => reasons.ToArray())),
        ErrorType.Unauthorized => Results.Challenge(),
        ErrorType.Forbidden => Results.Forbid(),
        ErrorType.NotFound => Results.Problem(errors[0].Description, statusCode: StatusCodes.Status404NotFound),
        ErrorType.Conflict => Results.Problem(errors[0].Description, statusCode: StatusCodes.Status409Conflict),
        _ => Results.Problem(),
    };
}
