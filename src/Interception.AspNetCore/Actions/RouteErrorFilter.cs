using Microsoft.AspNetCore.Mvc.Filters;

namespace Interception.AspNetCore;

/// <summary>
/// Answers refusals, rejections and caught errors before an exception filter of the app can take them for crashes.
/// </summary>
internal sealed class RouteErrorFilter : IExceptionFilter, IOrderedFilter
{
    // Exception filters run from the highest order down.
    public int Order => int.MaxValue;

    public void OnException(ExceptionContext context)
    {
        if (RequestCall.AnswerTo(context.Exception, context.HttpContext) is { } answer)
        {
            context.Result = answer;
            context.ExceptionHandled = true;
        }
    }
}
