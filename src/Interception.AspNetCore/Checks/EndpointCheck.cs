using System.Reflection;
using Microsoft.AspNetCore.Mvc.Abstractions;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.AspNetCore.SignalR;

namespace Interception.AspNetCore;

/// <summary>
/// Finds the markers that would not run because only an endpoint has them: on a minimal API handler, or added through
/// <c>WithMetadata</c>.
/// </summary>
internal sealed class EndpointCheck(InterceptedContainer container)
{
    public InterceptionProblem? Find(Endpoint endpoint)
    {
        var handler = endpoint.Metadata.GetMetadata<MethodInfo>();
        var ineffective = IneffectiveAttributes(endpoint, handler).ToList();
        return ineffective.Count == 0 ? OnBoundType(endpoint, handler) : new(
            WebProblemIds.OutsideContainer,
            NameOf(endpoint),
            $"{Names.Attribute(ineffective[0].GetType())} cannot run here: "
            + "nothing runs it on an endpoint, or on a handler that the framework calls directly.",
            FixFor(endpoint))
        { IsFatal = ineffective.Exists(item => item is not MarkerAttribute marker || Mandatory.Is(marker)) };
    }

    private static string NameOf(Endpoint endpoint) => endpoint.DisplayName ?? "An endpoint";

    private static string FixFor(Endpoint endpoint) =>
        EndpointClass.Of(endpoint) is { } type && !WovenClass.HasTwins(type)
            ? $"Put [Woven] on {Names.Short(type)}. Or put the marker on a service that it injects."
            : "Put it on a service that the handler takes as a parameter, or on a controller's action.";

    // Whether an attribute in the endpoint's metadata may be this entry of the class's. The framework makes its own
    // instances of written attributes, even of an inherited one that a composite's part has replaced, so they are
    // compared by value. If two readings of one attribute differ in value, the same type has to be enough.
    private static bool MayBe(MetadataEntry entry, Attribute item)
    {
        if (entry.Attribute.GetType() != item.GetType())
        {
            return false;
        }

        var written = ReadAgain(entry, item.GetType());
        if (written.Prepend(entry.Attribute).Any(known => AttributeValues.AreEqual(known, item)))
        {
            return true;
        }

        var differsAtEachReading = !written.Exists(again => AttributeValues.AreEqual(entry.Attribute, again));
        return entry.Composite is null && written.Count > 0 && differsAtEachReading;
    }

    private static List<Attribute> ReadAgain(MetadataEntry entry, Type attributeType)
    {
        if (entry.Level == MetadataLevel.Parameter || entry.WrittenOn is not { } member)
        {
            return [];
        }

        return [.. member.GetCustomAttributes(attributeType, inherit: true).Cast<Attribute>()];
    }

    private static IEnumerable<object> OnHandler(Endpoint endpoint, MethodInfo? handler)
    {
        // A lambda lies in a class that the compiler has nested in the enclosing class, whose guards the user may
        // expect to cover it. If the lambda takes that class as a service, the guards are meant for those calls.
        var owner = handler?.DeclaringType;
        var enclosing = owner is not null && GeneratedCode.Is(owner) ? owner.DeclaringType : null;
        var parameters = handler?.GetParameters() ?? [];
        if (enclosing is not null && parameters.Any(parameter => parameter.ParameterType.IsAssignableFrom(enclosing)))
        {
            enclosing = null;
        }

        return endpoint.Metadata
            .Concat(parameters.SelectMany(parameter => parameter.GetCustomAttributes()))
            .Concat(owner?.GetCustomAttributes().OfType<MarkerAttribute>() ?? [])
            .Concat(enclosing?.GetCustomAttributes().OfType<UseGuardAttribute>() ?? [])
            .Where(item => item is MarkerAttribute or CompositeAttribute or IFromRequest);
    }

    // Finds [FromRequest] on a constructor parameter of a bound type, which the serializer or the binder would fill
    // with what the client has sent.
    private static InterceptionProblem? OnBoundType(Endpoint endpoint, MethodInfo? handler) => (
        from parameter in MethodOf(endpoint, handler)?.GetParameters() ?? []
        from constructor in parameter.ParameterType.GetConstructors()
        from part in constructor.GetParameters()
        where part.IsDefined(typeof(IFromRequest), inherit: false)
        select new InterceptionProblem(
            WebProblemIds.OutsideContainer,
            NameOf(endpoint),
            $"[FromRequest] cannot run on the parameter '{part.Name}' of {Names.Short(parameter.ParameterType)}: "
                + "it fills only an action's own parameters.",
            "Move it to a parameter of a controller's action.")
        { IsFatal = true }).FirstOrDefault();

    private static MethodInfo? MethodOf(Endpoint endpoint, MethodInfo? handler) =>
        endpoint.Metadata.GetMetadata<ControllerActionDescriptor>()?.MethodInfo ?? handler;

    // By name, since gRPC is not part of the shared framework.
    private static Type? GrpcServiceOf(Endpoint endpoint) => endpoint.Metadata
        .Where(item => item.GetType().FullName == "Grpc.AspNetCore.Server.GrpcMethodMetadata")
        .Select(item => item.GetType().GetProperty("ServiceType")?.GetValue(item) as Type)
        .FirstOrDefault();

    private static Type? WovenClassOf(Endpoint endpoint) =>
        EndpointClass.Of(endpoint) is { } type && WovenClass.HasTwins(type) ? type : null;

    // A handler that is a method of an intercepted service is the proxy's, or is called on an attached object.
    private Type? InterceptedServiceOf(Endpoint endpoint)
    {
        if (endpoint.Metadata.GetMetadata<MethodInfo>() is not { IsStatic: false, DeclaringType: { } declarer } handler)
        {
            return null;
        }

        if (ProxyType.Find(declarer) is not null)
        {
            return Proxy.GetOriginalType(declarer);
        }

        // An object that cannot be found is taken for one from the container, if that has given one out.
        return HandlerTarget.Of(endpoint, handler) is { } target
            ? Attachment.Of(target)?.Attacher.Class.Class.Type
            : container.AttachedClassOf(declarer);
    }

    // Markers run on a handler that is a service's method. But the attributes that only MVC would act on do nothing
    // there: an [Authorize] from a rule or a composite, and [FromRequest].
    private IEnumerable<Attribute> OnServiceMethod(Endpoint endpoint, MethodInfo? handler)
    {
        if (handler?.DeclaringType is not { } declarer || InterceptedServiceOf(endpoint) is null)
        {
            return [];
        }

        var metadata = new Reflector(container.Planner).For(declarer, handler);
        var ofParameters = metadata.Parameters.SelectMany(parameter => parameter.Entries);
        return metadata.Entries.Where(MvcCheck.IsUnwrittenAuthorize)
            .Concat(ofParameters.Where(entry => entry.Attribute is IFromRequest))
            .Select(entry => entry.Attribute);
    }

    /// <summary>The endpoint's markers and composites that nothing would run.</summary>
    private IEnumerable<object> IneffectiveAttributes(Endpoint endpoint, MethodInfo? handler)
    {
        if (OwnAttributes(endpoint) is not { } own)
        {
            return OnHandler(endpoint, handler);
        }

        return endpoint.Metadata.OfType<Attribute>()
            .Where(item => item is MarkerAttribute or CompositeAttribute && !own.Any(entry => MayBe(entry, item)))
            .Concat(OnServiceMethod(endpoint, handler));
    }

    /// <summary>
    /// The attributes of the class behind the endpoint, which hold or have been reported. Null for a bare handler.
    /// </summary>
    private IEnumerable<MetadataEntry>? OwnAttributes(Endpoint endpoint)
    {
        var descriptor = endpoint.Metadata.GetMetadata<ActionDescriptor>();
        if (descriptor is not null && RouteAction.Of(descriptor) is { } action)
        {
            return action.Method.Metadata.Entries;
        }

        var owner = (descriptor as ControllerActionDescriptor)?.ControllerTypeInfo
            ?? (descriptor as CompiledPageActionDescriptor)?.HandlerTypeInfo
            ?? endpoint.Metadata.GetMetadata<HubMetadata>()?.HubType
            ?? GrpcServiceOf(endpoint)
            ?? InterceptedServiceOf(endpoint)
            ?? WovenClassOf(endpoint);
        return owner is null ? null : MvcCheck.EntriesOf(container.Planner.MetadataOf(owner));
    }
}
