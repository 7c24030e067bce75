using Microsoft.Extensions.DependencyInjection;

namespace Interception;

/// <summary>
/// What one of the library's packages adds to a host's services, once the application has registered its own.
/// </summary>
internal interface IServicesOfPackage
{
    void Complete(IServiceCollection services, ContainerSetup setup);
}
