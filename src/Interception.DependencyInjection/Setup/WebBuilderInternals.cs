using System.Reflection;
using Microsoft.Extensions.Hosting;

namespace Interception.DependencyInjection;

/// <summary>
/// Reads which service provider factory a web app has set through <c>builder.Host</c>. That one wins over any that is
/// set on the builder itself, whichever came first. This package cannot reference the web framework, so it finds its
/// types by name.
/// </summary>
internal static class WebBuilderInternals
{
    /// <summary>
    /// The builder's <c>Host</c>, if it has a factory for Microsoft's container, as after
    /// <c>UseDefaultServiceProvider</c>.
    /// </summary>
    /// <remarks>
    /// If the field is gone, this finds nothing, and <see cref="ReplacedFactoryAlarm"/> stops the host with the way
    /// out.
    /// </remarks>
    public static IHostBuilder? HostWithDefaultFactory(IHostApplicationBuilder builder)
    {
        if (builder.GetType().FullName != "Microsoft.AspNetCore.Builder.WebApplicationBuilder")
        {
            return null;
        }

        var host = Type.GetType("Microsoft.AspNetCore.Builder.WebApplicationBuilder, Microsoft.AspNetCore")
            ?.GetProperty("Host")?.GetValue(builder);
        var factory = Type.GetType("Microsoft.AspNetCore.Builder.ConfigureHostBuilder, Microsoft.AspNetCore")
            ?.GetField("_serviceProviderFactory", BindingFlags.Instance | BindingFlags.NonPublic)
            ?.GetValue(host);

        // The host keeps it in an adapter, whose type argument is what the factory builds from.
        return factory?.GetType().GenericTypeArguments is [var builtFrom] && builtFrom == typeof(IServiceCollection)
            ? (IHostBuilder?)host
            : null;
    }
}
