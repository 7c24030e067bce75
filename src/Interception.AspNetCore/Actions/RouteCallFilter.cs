using Microsoft.AspNetCore.Mvc.Filters;

namespace Interception.AspNetCore;

/// <summary>
/// Outermost of MVC's filters: tells the action's markers that MVC is the caller, and fills the arguments that come
/// from readers.
/// </summary>
internal sealed class RouteCallFilter : IAsyncResourceFilter, IAsyncActionFilter, IOrderedFilter
{
    public int Order => int.MinValue;

    public async Task OnResourceExecutionAsync(ResourceExecutingContext context, ResourceExecutionDelegate next)
    {
        if (RouteAction.Of(context.ActionDescriptor) is not { } action)
        {
            await next();
            return;
        }

        var call = new RouteCall(context.HttpContext, action);
        call.Begin();
        try
        {
            // A stream fails only while the result is written, which exception filters do not see.
            var executed = await next();
            if (executed is { Exception: { } error, ExceptionHandled: false }
                && RequestCall.AnswerTo(error, context.HttpContext) is { } answer)
            {
                executed.ExceptionHandled = true;
                await answer.WriteAsync(context.HttpContext);
            }
        }
        finally
        {
            call.End();
        }
    }

    public async Task OnActionExecutionAsync(ActionExecutingContext context, ActionExecutionDelegate next)
    {
        foreach (var argument in RouteAction.Of(context.ActionDescriptor)?.Arguments ?? [])
        {
            context.ActionArguments[argument.Name] = await argument.ReadAsync(context.HttpContext);
        }

        await next();
    }
}
