using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Interception;

/// <summary>
/// Stops a web app in which the framework would pass by a marker. The app need not have the web package, so the check
/// is in the core, and knows the framework's types by name.
/// </summary>
internal sealed class MvcCheck : Check
{
    public const string HalfSetUp = "INT201";

    private const string WebPackage = "Interception.AspNetCore";
    private const string PartManager = "Microsoft.AspNetCore.Mvc.ApplicationParts.ApplicationPartManager";
    private const string ControllerFeature = "Microsoft.AspNetCore.Mvc.Controllers.ControllerFeature";

    /// <summary>Registered by the web package once MVC is connected.</summary>
    public interface IConnected;

    public static InterceptionProblem NotConnected(Type controller) => new(
        HalfSetUp,
        Names.Full(controller),
        "The container has interception but MVC does not, so markers, guards and appended attributes would do nothing "
        + "on controllers.",
        "Call builder.Services.AddControllers().AddInterception(), from the package Interception.AspNetCore.")
    { IsFatal = true };

    public override IEnumerable<InterceptionProblem> OfApplication(IScopeAdapter root)
    {
        var container = root.Container;
        var registered = container.Adapter.Registrations.Select(registration => registration.DeclaredType).ToList();
        if (!registered.Exists(IsOfWebFramework))
        {
            return [];
        }

        var parts = registered.Find(type => type.FullName == PartManager) is { } manager
            ? root.GetService(manager)
            : null;
        var appName = root.GetService<IHostEnvironment>()?.ApplicationName;
        var assemblies = AppAssemblies.Of(appName, AssembliesOf(parts), registered);
        List<Type> types = [.. assemblies.SelectMany(assembly => new AssemblyTypes(assembly).Types)];
        var isUnconnected = parts is not null && !container.CanSupply(typeof(IConnected));
        var controllers = !isUnconnected ? []
            : Platform.IsTrimmed ? types.Where(Controllers.IsController)
            : ControllersOf(parts!);
        return
        [
            .. controllers.Where(type => NeedsConnection(type, container)).Take(1).Select(NotConnected),
            .. controllers.SelectMany(WovenRecordsBoundBy).Distinct().Select(CannotBeBound),
            .. new FrameworkClassCheck(container).Find(types),
        ];
    }

    /// <summary>Whether the attribute is, or derives from, one of the web package's.</summary>
    public static bool IsOfWebPackage(MetadataEntry entry) =>
        Types.Hierarchy(entry.Attribute.GetType()).Any(level => level.Namespace == WebPackage);

    /// <summary>
    /// Whether it is an <c>[Authorize]</c> from a rule or a composite, which the framework sees only on a controller.
    /// </summary>
    public static bool IsUnwrittenAuthorize(MetadataEntry entry) =>
        entry.IsUnwritten && AuthorizeCheck.IsAuthorize(entry.Attribute);

    /// <summary>The attributes of the class, of its own methods and of their parameters.</summary>
    public static IEnumerable<MetadataEntry> EntriesOf(ClassMetadata metadata) => metadata.Methods
        .Where(method => !Framework.Owns(method.Info.DeclaringType!))
        .SelectMany(method => method.Metadata.Parameters.Prepend(method.Metadata))
        .Prepend(metadata.Class.Metadata)
        .SelectMany(place => place.Entries);

    // Connected, MVC is told which constructor is the written one.
    private static IEnumerable<Type> WovenRecordsBoundBy(Type controller) =>
        from action in Types.Hierarchy(controller)
            .Where(level => !Framework.Owns(level))
            .SelectMany(MethodScanner.DeclaredBy)
        from parameter in action.IsPublic ? action.GetParameters() : []
        where WovenClass.PositionalConstructorOf(parameter.ParameterType) is not null
        select parameter.ParameterType;

    private static InterceptionProblem CannotBeBound(Type record) => new(
        ProblemIds.TwinInTheWay,
        Names.Full(record),
        "The record is woven, and so has a second constructor. MVC then skips the validation of its parameters, "
        + "and binds it only from a body.",
        "Call builder.Services.AddControllers().AddInterception(), from the package Interception.AspNetCore.")
    { IsWarning = true };

    private static bool IsOfWebFramework(Type type) =>
        type.Namespace is { } space
        && (space is "Microsoft.Extensions.Diagnostics.HealthChecks"
            || space.StartsWith("Microsoft.AspNetCore.", StringComparison.Ordinal));

    private static T? Read<T>(object? owner, string property) =>
        (T?)owner?.GetType().GetProperty(property)?.GetValue(owner);

    private static IEnumerable<Assembly> AssembliesOf(object? parts) =>
        (Read<IEnumerable<object>>(parts, "ApplicationParts") ?? [])
            .Select(part => Read<object>(part, "Assembly"))
            .OfType<Assembly>();

    private static IEnumerable<Type> ControllersOf(object parts)
    {
        var featureType = parts.GetType().Assembly.GetType(ControllerFeature, throwOnError: true)!;
        var feature = Activator.CreateInstance(featureType)!;
        parts.GetType().GetMethod("PopulateFeature")!.MakeGenericMethod(feature.GetType()).Invoke(parts, [feature]);
        return Read<IEnumerable<Type>>(feature, "Controllers")!;
    }

    private static bool NeedsConnection(Type controller, InterceptedContainer container)
    {
        var found = ClassMetadataBuilder.Build(controller, container.Setup.Options.Rules, isInfrastructure: false);
        var modules = container.Discovery.Controllers
            .Where(other => other.Type == controller)
            .Select(other => other.Module)
            .OfType<DiscoveredModule>();
        return found.Problems.Count > 0
            || modules.SelectMany(module => module.Metadata.Entries).Any(IsOfWebPackage)
            || EntriesOf(found).Any(IsUnknownToMvc);
    }

    private static bool IsUnknownToMvc(MetadataEntry entry) =>
        entry.IsUnwritten || entry.Attribute is MarkerAttribute or CompositeAttribute || IsOfWebPackage(entry);
}
