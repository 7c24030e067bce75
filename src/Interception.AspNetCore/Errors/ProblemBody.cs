using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Abstractions;
using Microsoft.AspNetCore.Mvc.Formatters;
using Microsoft.AspNetCore.Mvc.Infrastructure;
using Microsoft.AspNetCore.Mvc.ModelBinding;
using Microsoft.Extensions.Options;
using JsonOptions = Microsoft.AspNetCore.Http.Json.JsonOptions;

namespace Interception.AspNetCore;

/// <summary>
/// Writes ProblemDetails as the app writes its own: through its writer, or else as JSON with the settings of MVC or of
/// minimal APIs.
/// </summary>
internal sealed class ProblemBody(
    HttpContext http, int status, IReadOnlyDictionary<string, IReadOnlyList<string>>? errors)
{
    private const int ModelStateDepth = 32;

    private IServiceProvider Services => http.RequestServices;

    // The exception handler takes the endpoint off the request.
    private EndpointMetadataCollection? EndpointMetadata =>
        (http.GetEndpoint() ?? http.Features.Get<IExceptionHandlerFeature>()?.Endpoint)?.Metadata;

    public async Task WriteAsync()
    {
        var plain = PlainProblem();
        var context = new ProblemDetailsContext
        {
            HttpContext = http,
            ProblemDetails = plain,
            AdditionalMetadata = EndpointMetadata,
        };
        if (await TryAppsWriterAsync(context))
        {
            return;
        }

        var json = Services.GetRequiredService<IOptions<JsonOptions>>().Value.SerializerOptions;
        if (Platform.IsTrimmed && !json.TryGetTypeInfo(plain.GetType(), out _))
        {
            await http.Response.WriteAsJsonAsync(plain, plain.GetType(), ProblemJson.Default, ProblemAnswer.MediaType);
            return;
        }

        if (Services.GetService<ProblemDetailsFactory>() is not { } factory)
        {
            await Results.Problem(plain).ExecuteAsync(http);
            return;
        }

        var problem = errors is null
            ? factory.CreateProblemDetails(http, status)
            : factory.CreateValidationProblemDetails(http, StateOf(errors), status);
        if (!await TryMvcsFormatterAsync(problem))
        {
            await http.Response.WriteAsJsonAsync(problem, json.GetTypeInfo(problem.GetType()), ProblemAnswer.MediaType);
        }
    }

    private static bool IsMvcs(IProblemDetailsWriter writer) =>
        writer.GetType().Assembly == typeof(ProblemDetailsFactory).Assembly;

    private static bool IsDefault(IProblemDetailsWriter writer) =>
        writer.GetType().Assembly == typeof(ProblemDetailsOptions).Assembly;

    private static ModelStateDictionary StateOf(IReadOnlyDictionary<string, IReadOnlyList<string>> errors)
    {
        // The dictionary's default limit would cut off the last reason, in which [Validate] says that it has stopped.
        var state = new ModelStateDictionary(maxAllowedErrors: int.MaxValue);
        foreach (var (path, reason) in errors.SelectMany(error => error.Value, (error, reason) => (error.Key, reason)))
        {
            var isTooDeep = path.Count(character => character is '.' or '[') >= ModelStateDepth;
            state.TryAddModelError(isTooDeep ? path[..path.IndexOfAny(['.', '['])] : path, reason);
        }

        return state;
    }

    // The problem without the app's customizations, which are a writer's job.
    private ProblemDetails PlainProblem() => errors is null
        ? TypedResults.Problem(statusCode: status).ProblemDetails
        : TypedResults.ValidationProblem(errors.ToDictionary(error => error.Key, error => error.Value.ToArray()))
            .ProblemDetails;

    private async Task<bool> TryAppsWriterAsync(ProblemDetailsContext context)
    {
        // MVC's writer claims every controller, but drops the errors, and writes nothing without [ApiController].
        var writer = Services.GetServices<IProblemDetailsWriter>()
            .FirstOrDefault(writer => !IsMvcs(writer) && writer.CanWrite(context));
        if (writer is null || IsDefault(writer))
        {
            return false;
        }

        await writer.WriteAsync(context);
        return true;
    }

    private async Task<bool> TryMvcsFormatterAsync(ProblemDetails problem)
    {
        if (EndpointMetadata?.GetMetadata<ActionDescriptor>() is null)
        {
            return false;
        }

        var writers = Services.GetRequiredService<IHttpResponseStreamWriterFactory>();
        foreach (var formatter in Services.GetRequiredService<IOptions<MvcOptions>>().Value.OutputFormatters)
        {
            var context = new OutputFormatterWriteContext(http, writers.CreateWriter, problem.GetType(), problem)
            {
                ContentType = ProblemAnswer.MediaType,
                ContentTypeIsServerDefined = true,
            };
            if (formatter.CanWriteResult(context))
            {
                await formatter.WriteAsync(context);
                return true;
            }
        }

        return false;
    }
}
