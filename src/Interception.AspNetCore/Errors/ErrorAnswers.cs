using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Hosting;
using PageError = Microsoft.AspNetCore.Diagnostics.ErrorContext;

namespace Interception.AspNetCore;

/// <summary>
/// Answers a refusal, a rejection or a caught error from outside an action: from a minimal API or middleware. Whichever
/// is nearest gets the exception: the app's exception handler, the developer page, or the middleware that this puts
/// around it all.
/// </summary>
internal sealed class ErrorAnswers : IExceptionHandler, IDeveloperPageExceptionFilter, IStartupFilter
{
    public async ValueTask<bool> TryHandleAsync(
        HttpContext httpContext, Exception exception, CancellationToken cancellationToken)
    {
        var answer = RequestCall.AnswerTo(exception, httpContext);
        await (answer?.WriteAsync(httpContext) ?? Task.CompletedTask);
        return answer is not null;
    }

    public Task HandleExceptionAsync(PageError errorContext, Func<PageError, Task> next) =>
        RequestCall.AnswerTo(errorContext.Exception, errorContext.HttpContext)?.WriteAsync(errorContext.HttpContext)
        ?? next(errorContext);

    public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) => app =>
    {
        app.Use(RunRequestAsync);
        var isDevelopment = app.ApplicationServices.GetService<IHostEnvironment>()?.IsDevelopment() == true;
        next(isDevelopment ? new DeveloperPageBuilder(app, AnswerAsync) : app);
    };

    private static async Task RunRequestAsync(HttpContext http, RequestDelegate next)
    {
        var call = new RequestCall(http);
        http.Features.Set(call);
        call.Begin();
        try
        {
            await AnswerAsync(http, next);
        }
        finally
        {
            call.End();
        }
    }

    private static async Task AnswerAsync(HttpContext http, RequestDelegate next)
    {
        try
        {
            await next(http);
        }
        catch (Exception error) when (RequestCall.AnswerTo(error, http) is { } answer)
        {
            await answer.WriteAsync(http);
        }
    }
}
