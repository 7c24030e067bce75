using Autofac.Core.Resolving.Pipeline;

namespace Interception.Autofac;

/// <summary>Carries out a plan inside one of Autofac's resolve requests.</summary>
internal static class Bindings
{
    /// <summary>Intercepts the request's instance, and gives the object to hand out.</summary>
    public static object Intercept(this ServiceBinding binding, ResolveRequestContext request) =>
        binding.Intercept(request.Instance!, AutofacScope.Of(request), request, ComponentSource.Resolve);
}
