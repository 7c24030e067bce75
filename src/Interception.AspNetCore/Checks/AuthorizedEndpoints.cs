using System.Reflection;
using Microsoft.AspNetCore.Authorization;

namespace Interception.AspNetCore;

/// <summary>
/// Knows which classes' <c>[Authorize]</c> attributes have reached an endpoint, where the framework enforces them.
/// </summary>
internal sealed class AuthorizedEndpoints : AuthorizeCheck.IEndpoints
{
    private List<Endpoint>? _authorized;

    /// <summary>
    /// Takes the app's endpoints, and checks the services that have been planned before they were known.
    /// </summary>
    public IEnumerable<InterceptionProblem> Check(IEnumerable<Endpoint> endpoints, InterceptionPlan plan)
    {
        _authorized = [.. endpoints.Where(endpoint => endpoint.Metadata.GetMetadata<IAuthorizeData>() is not null)];
        return plan.Services.SelectMany(service =>
            AuthorizeCheck.Find(service, entry => Enforce(service.Type, entry) == true));
    }

    public bool? Enforce(Type type, MetadataEntry authorize) => _authorized?.Exists(endpoint =>
        IsHandlerOf(endpoint, type, authorize) || EndpointClass.NamedBy(endpoint).Contains(type));

    // A minimal API reads the attributes of its handler, and not those of the handler's class.
    private static bool IsHandlerOf(Endpoint endpoint, Type type, MetadataEntry authorize) =>
        authorize.Level == MetadataLevel.Method
        && endpoint.Metadata.GetMetadata<MethodInfo>() is { DeclaringType: { } declarer } handler
        && handler.Name == authorize.WrittenOn?.Name
        && Proxy.GetOriginalType(declarer).IsAssignableFrom(type);
}
