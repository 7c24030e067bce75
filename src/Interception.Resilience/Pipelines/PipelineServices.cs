using Microsoft.Extensions.Logging;
using Polly.Registry;

namespace Interception.Resilience;

/// <summary>
/// The services that <see cref="ResilienceAttribute"/> takes from the container. They are resolved along with the
/// marked object, because its scope may have ended by the time of a call.
/// </summary>
internal sealed class PipelineServices(
    ResiliencePipelineProvider<string>? pipelines = null, ILoggerFactory? logs = null)
{
    public ResiliencePipelineProvider<string>? Pipelines => pipelines;

    public ILoggerFactory? Logs => logs;

    public static ResiliencePipelineProvider<string>? ProviderIn(IServiceProvider services) =>
        services.GetService(typeof(ResiliencePipelineProvider<string>)) as ResiliencePipelineProvider<string>;
}
