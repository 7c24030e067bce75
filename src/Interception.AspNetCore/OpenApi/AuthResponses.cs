using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Authorization.Infrastructure;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Abstractions;
using Microsoft.AspNetCore.Mvc.ApiExplorer;
using Microsoft.AspNetCore.Mvc.Authorization;
using Microsoft.AspNetCore.Mvc.ModelBinding;
using Microsoft.AspNetCore.Routing;

namespace Interception.AspNetCore;

/// <summary>
/// Adds 400, 401 and 403 to the API descriptions, from which Microsoft.AspNetCore.OpenApi and Swashbuckle both work.
/// </summary>
internal sealed class AuthResponses(IModelMetadataProvider modelMetadata, IServiceProvider services)
    : IApiDescriptionProvider
{
    public int Order => 0;

    public void OnProvidersExecuting(ApiDescriptionProviderContext context)
    {
        // Only the endpoint has what MapControllers().RequireAuthorization() adds.
        var endpoints = services.GetRequiredService<EndpointDataSource>().Endpoints
            .ToLookup(endpoint => endpoint.Metadata.GetMetadata<ActionDescriptor>()?.Id);
        foreach (var description in context.Results)
        {
            var descriptor = description.ActionDescriptor;
            if (RouteAction.Of(descriptor) is { } action && action.Method.Metadata.Has<AuthResponsesAttribute>())
            {
                var ofEndpoints = endpoints[descriptor.Id].SelectMany(endpoint => endpoint.Metadata);
                var metadata = descriptor.EndpointMetadata.Concat(ofEndpoints);
                Document(description.SupportedResponseTypes, [.. metadata], descriptor, action);
            }
        }
    }

    public void OnProvidersExecuted(ApiDescriptionProviderContext context)
    {
    }

    // By name, so that a web app needs FluentValidation only if it uses it.
    private static bool IsFluentValidate(MetadataEntry entry) =>
        entry.Attribute.GetType().FullName == "Interception.FluentValidation.FluentValidateAttribute";

    private void Document(
        IList<ApiResponseType> responses, List<object> metadata, ActionDescriptor descriptor, RouteAction action)
    {
        var isGuarded = action.Guards is not [];
        var authenticates = Array.Exists(
            action.Guards, marker => marker.GuardType.IsAssignableTo(typeof(IAuthenticationGuard)));
        var validates = action.Model.Parameters.Count > 0 && action.Method.Metadata.Entries.Any(IsFluentValidate);
        var demands = metadata.Exists(item => item is IAllowAnonymous) ? [] : DemandsOf(metadata, descriptor);
        var mayBeForbidden = isGuarded || demands.Exists(demand => demand switch
        {
            AuthorizationPolicy policy =>
                policy.Requirements.Any(requirement => requirement is not DenyAnonymousAuthorizationRequirement),
            _ => true,
        });

        // A generator assumes a 200 only for an action with no responses at all, so that has to be added before the
        // others.
        if (responses.Count == 0 && (demands.Count > 0 || isGuarded || validates))
        {
            Add(StatusCodes.Status200OK, hasBody: false);
        }

        if (validates)
        {
            Add(StatusCodes.Status400BadRequest, hasBody: true);
        }

        if (demands.Count > 0 || authenticates)
        {
            Add(StatusCodes.Status401Unauthorized, hasBody: authenticates);
        }

        if (mayBeForbidden)
        {
            Add(StatusCodes.Status403Forbidden, hasBody: isGuarded);
        }

        void Add(int status, bool hasBody)
        {
            if (!responses.Any(response => response.StatusCode == status && !response.IsDefaultResponse))
            {
                responses.Add(hasBody ? ProblemResponse(status) : new() { StatusCode = status, Type = typeof(void) });
            }
        }
    }

    private ApiResponseType ProblemResponse(int status)
    {
        var isRejection = status == StatusCodes.Status400BadRequest;
        var body = isRejection ? typeof(ValidationProblemDetails) : typeof(ProblemDetails);
        return new()
        {
            StatusCode = status,
            Type = body,
            ModelMetadata = modelMetadata.GetMetadataForType(body),
            ApiResponseFormats = [new() { MediaType = ProblemAnswer.MediaType }],
        };
    }

    /// <summary>
    /// What authorization asks of the caller: policies where they are at hand, and otherwise the attributes that name
    /// them.
    /// </summary>
    private List<object> DemandsOf(List<object> metadata, ActionDescriptor descriptor)
    {
        var policies = services.GetRequiredService<IAuthorizationPolicyProvider>();
        var own = metadata.FindAll(item =>
            item is IAuthorizeData or AuthorizationPolicy or IAuthorizationRequirementData);
        var hasOwnPolicy = own.Exists(item => item is IAuthorizeData or AuthorizationPolicy);
        var fallback = hasOwnPolicy ? null : policies.GetFallbackPolicyAsync().GetAwaiter().GetResult();
        var filters = descriptor.FilterDescriptors.Select(found => found.Filter).OfType<AuthorizeFilter>()
            .SelectMany(DemandsOfFilter);
        var demands = own.Concat(filters).Append(fallback).OfType<object>();
        return [.. demands.Select(demand => MeansDefaultPolicy(demand) ? DefaultPolicy() : demand)];

        AuthorizationPolicy DefaultPolicy() => policies.GetDefaultPolicyAsync().GetAwaiter().GetResult();

        static IEnumerable<object> DemandsOfFilter(AuthorizeFilter filter) =>
            filter.Policy is { } policy ? [policy] : filter.AuthorizeData ?? Enumerable.Empty<object>();

        static bool MeansDefaultPolicy(object demand) =>
            demand is IAuthorizeData { Roles: null or "", Policy: null or "" } and not IAuthorizationRequirementData;
    }
}
