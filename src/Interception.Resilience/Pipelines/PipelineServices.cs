using Microsoft.Extensions.Logging;
using Polly.Registry;

namespace Interception.Resilience;

/// <summary>What <see cref="ResilienceAttribute"/> takes from the container. It is built with the service, whose scope may end before a call.</summary>
internal sealed class PipelineServices(ResiliencePipelineProvider<string>? pipelines = null, ILoggerFactory? logs = null)
{
    public ResiliencePipelineProvider<string>? Pipelines => pipelines;

    public ILoggerFactory? Logs => logs;

    public static ResiliencePipelineProvider<string>? ProviderIn(IServiceProvider services) =>
        services.GetService(typeof(ResiliencePipelineProvider<string>)) as ResiliencePipelineProvider<string>;
}
