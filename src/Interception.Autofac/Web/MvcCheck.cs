using System.Reflection;
using Autofac;
using Microsoft.Extensions.Hosting;

namespace Interception.Autofac;

/// <summary>
/// Stops a web app in which the framework would pass by a marker. The app need not have the web package, so the check is
/// here, and knows the framework's types by name.
/// </summary>
internal static class MvcCheck
{
    public const string HalfSetUp = "INT201";

    private const string WebPackage = "Interception.AspNetCore";

    /// <summary>Registered by the web package once MVC is connected.</summary>
    public interface IConnected;

    public static InterceptionProblem NotConnected(Type controller) => new(
        HalfSetUp,
        Names.Full(controller),
        "The container has interception but MVC does not, so markers, guards and appended attributes would not hold on controllers.",
        "Call builder.Services.AddControllers().AddInterception(), from the package Interception.AspNetCore.")
    { IsFatal = true };

    public static void Verify(ILifetimeScope scope, RegistryScan scan)
    {
        var registered = scan.Own.Select(registration => registration.Activator.LimitType).ToList();
        if (!registered.Exists(type => type.Namespace is "Microsoft.Extensions.Diagnostics.HealthChecks" || type.Namespace?.StartsWith("Microsoft.AspNetCore.", StringComparison.Ordinal) == true))
        {
            return;
        }

        var parts = registered.Find(type => type.FullName == "Microsoft.AspNetCore.Mvc.ApplicationParts.ApplicationPartManager") is { } manager ? scope.Resolve(manager) : null;
        var controllers = parts is null || scope.IsRegistered<IConnected>() ? [] : ControllersOf(parts);
        var assemblies = AppAssemblies.Of(scope.ResolveOptional<IHostEnvironment>()?.ApplicationName, AssembliesOf(parts), registered);
        scan.WarnOrThrow(
        [
            .. controllers.Where(type => NeedsConnection(type, scan)).Take(1).Select(NotConnected),
            .. new FrameworkClassCheck(scope, scan).Find(assemblies.SelectMany(assembly => new AssemblyTypes(assembly).Types)),
        ]);
    }

    /// <summary>Whether the attribute is, or derives from, one of the web package's.</summary>
    public static bool IsOfWebPackage(MetadataEntry entry) => Types.Hierarchy(entry.Attribute.GetType()).Any(level => level.Namespace == WebPackage);

    /// <summary>Whether it is an <c>[Authorize]</c> from a rule or a composite, which the framework sees only on a controller.</summary>
    public static bool IsUnwrittenAuthorize(MetadataEntry entry) =>
        (entry.Origin == MetadataOrigin.Rule || entry.Composite is not null) && entry.Attribute.GetType().GetInterface("IAuthorizeData") is not null;

    /// <summary>The attributes of the class, of its own methods and of their parameters.</summary>
    public static IEnumerable<MetadataEntry> EntriesOf(ClassMetadata metadata) => metadata.Methods
        .Where(method => !Framework.Owns(method.Info.DeclaringType!))
        .SelectMany(method => method.Metadata.Parameters.Prepend(method.Metadata))
        .Prepend(metadata.Class.Metadata)
        .SelectMany(place => place.Entries);

    private static T? Read<T>(object? owner, string property) => (T?)owner?.GetType().GetProperty(property)?.GetValue(owner);

    private static IEnumerable<Assembly> AssembliesOf(object? parts) =>
        Read<IEnumerable<object>>(parts, "ApplicationParts")?.Select(part => Read<object>(part, "Assembly")).OfType<Assembly>() ?? [];

    private static IEnumerable<Type> ControllersOf(object parts)
    {
        var feature = Activator.CreateInstance(parts.GetType().Assembly.GetType("Microsoft.AspNetCore.Mvc.Controllers.ControllerFeature", throwOnError: true)!)!;
        parts.GetType().GetMethod("PopulateFeature")!.MakeGenericMethod(feature.GetType()).Invoke(parts, [feature]);
        return Read<IEnumerable<Type>>(feature, "Controllers")!;
    }

    private static bool NeedsConnection(Type controller, RegistryScan scan)
    {
        var found = ClassMetadataBuilder.Build(controller, scan.Setup.Options.Rules, isInfrastructure: false);
        return found.Problems.Count > 0
            || scan.Discovery.Controllers.Where(other => other.Type == controller).SelectMany(other => other.Module?.Metadata.Entries ?? []).Any(IsOfWebPackage)
            || EntriesOf(found).Any(entry => entry is { Origin: MetadataOrigin.Rule } or { Attribute: MarkerAttribute or CompositeAttribute } || IsOfWebPackage(entry));
    }
}
