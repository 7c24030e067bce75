using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Infrastructure;
using Microsoft.AspNetCore.Mvc.ModelBinding;
using Microsoft.Extensions.Logging;

namespace Interception.AspNetCore;

/// <summary>The ProblemDetails for a refusal, a rejection or a caught error. Only a rejection's reasons reach the client.</summary>
internal sealed partial class ProblemAnswer : IActionResult
{
    public const string MediaType = "application/problem+json";

    public static readonly ProblemAnswer ServerError = new(StatusCodes.Status500InternalServerError, null);

    private readonly int _status;
    private readonly Exception? _cause;

    private ProblemAnswer(int status, Exception? cause)
    {
        _status = status;
        _cause = cause;
    }

    /// <summary>The answer to an error that is the client's fault, or else null.</summary>
    public static ProblemAnswer? For(Exception error) => error switch
    {
        GuardRefusedException => new(StatusCodes.Status403Forbidden, error),
        ArgumentRejectedException => new(StatusCodes.Status400BadRequest, error),
        AggregateException { InnerExceptions: [var first, ..] all } when all.All(inner => For(inner) is not null) => For(first),
        _ => null,
    };

    public Task ExecuteResultAsync(ActionContext context) => WriteAsync(context.HttpContext);

    public Task WriteAsync(HttpContext http)
    {
        if (_cause is GuardRefusedException refusal)
        {
            var logger = http.RequestServices.GetRequiredService<ILoggerFactory>().CreateLogger("Interception.AspNetCore");
            Refused(logger, refusal.Message);
        }

        // What has been written cannot be taken back, and must not pass for a whole answer.
        var response = http.Response;
        if (response.HasStarted || response.BodyWriter is { CanGetUnflushedBytes: true, UnflushedBytes: > 0 })
        {
            // Returning would tell middleware further out, such as a cache, that all went well.
            http.Abort();
            throw new ConnectionAbortedException("The request failed after part of its response was written.");
        }

        // The error may have come between an action's headers and its body.
        response.StatusCode = _status;
        response.ContentLength = null;
        response.Headers.ContentDisposition = default;
        response.Headers.CacheControl = "no-store";

        var errors = (_cause as ArgumentRejectedException)?.Errors;
        if (http.RequestServices.GetService<ProblemDetailsFactory>() is not { } factory)
        {
            return (errors is null ? Results.Problem(statusCode: _status) : Results.ValidationProblem(errors.ToDictionary(error => error.Key, error => error.Value.ToArray()))).ExecuteAsync(http);
        }

        var problem = errors is null ? factory.CreateProblemDetails(http, _status) : factory.CreateValidationProblemDetails(http, StateOf(errors), _status);
        return response.WriteAsJsonAsync(problem, problem.GetType(), options: null, MediaType);
    }

    private static ModelStateDictionary StateOf(IReadOnlyDictionary<string, IReadOnlyList<string>> errors)
    {
        var state = new ModelStateDictionary();
        foreach (var (path, reason) in errors.SelectMany(error => error.Value, (error, reason) => (error.Key, reason)))
        {
            // Model state refuses a path of more than 32 parts.
            state.TryAddModelError(path.Count(character => character is '.' or '[') < 32 ? path : path[..path.IndexOfAny(['.', '['])], reason);
        }

        return state;
    }

    [LoggerMessage(200, LogLevel.Information, "{Refusal}")]
    private static partial void Refused(ILogger logger, string refusal);
}
