using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Mvc;

namespace Interception.AspNetCore;

/// <summary>
/// The ProblemDetails for a refusal, a rejection or a caught error. Only a rejection's reasons reach the client.
/// </summary>
internal sealed class ProblemAnswer : IActionResult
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

    public bool IsRefusal => _cause is GuardRefusedException;

    /// <summary>The answer to an error that is the client's fault, or else null.</summary>
    public static ProblemAnswer? For(Exception error) => error switch
    {
        GuardRefusedException { IsUnauthenticated: true } => new(StatusCodes.Status401Unauthorized, error),
        GuardRefusedException => new(StatusCodes.Status403Forbidden, error),
        ArgumentRejectedException => new(StatusCodes.Status400BadRequest, error),
        AggregateException { InnerExceptions: [var first, ..] all } when all.All(inner => For(inner) is not null) =>
            For(first),
        _ => null,
    };

    public Task ExecuteResultAsync(ActionContext context) => WriteAsync(context.HttpContext);

    public async Task WriteAsync(HttpContext http)
    {
        // What has been written cannot be taken back, and must not pass for a whole answer.
        var response = http.Response;
        if (response.HasStarted || response.BodyWriter is { CanGetUnflushedBytes: true, UnflushedBytes: > 0 })
        {
            // Returning would tell middleware further out, such as a cache, that all went well.
            http.Abort();
            throw new ConnectionAbortedException("The request failed after part of its response was written.");
        }

        Clear(response);
        response.StatusCode = _status;
        response.Headers.WWWAuthenticate =
            _cause is GuardRefusedException refusal ? await Challenges.ForAsync(refusal, http) : null;
        await new ProblemBody(http, _status, (_cause as ArgumentRejectedException)?.Errors).WriteAsync();
    }

    // Clears the response as UseExceptionHandler does. Headers that middleware adds when the response starts, as CORS
    // does, are still to come.
    private static void Clear(HttpResponse response)
    {
        // HSTS speaks of the host, and not of the answer that has failed.
        var transportSecurity = response.Headers.StrictTransportSecurity;
        response.Clear();
        response.Headers.StrictTransportSecurity = transportSecurity;
        response.OnStarting(ForbidCaching, response);
    }

    private static Task ForbidCaching(object response)
    {
        var headers = ((HttpResponse)response).Headers;
        headers.CacheControl = "no-cache,no-store";
        headers.Pragma = "no-cache";
        headers.Expires = "-1";
        headers.ETag = default;
        return Task.CompletedTask;
    }
}
