using Mono.Cecil;

namespace Interception.Build;

/// <summary>
/// Keeps the properties of the markers that an app names, if it calls <c>Bind</c> or <c>Override</c>. The first sets
/// them by reflection, and the second reads them for the plan.
/// </summary>
internal sealed class KeptSettings(PublishedApp app, Descriptor kept)
{
    public void Add()
    {
        if (!app.Modules.SelectMany(module => module.GetMemberReferences()).Any(ChangesMarkers))
        {
            return;
        }

        var referenced = app.Modules.SelectMany(module => module.GetTypeReferences())
            .Where(type => type.Namespace.StartsWith(Markers.Namespace, StringComparison.Ordinal))
            .Select(app.Hierarchy.Resolve)
            .OfType<TypeDefinition>();
        var markers = app.Types.Concat(referenced).Where(app.Markers.IsMarkerOrComposite);
        foreach (var level in markers.SelectMany(app.Hierarchy.SelfAndBases).Where(app.Markers.IsMarkerOrComposite))
        {
            kept.KeepMethods(level, IsSetterOrPublicGetter);
        }
    }

    private static bool IsSetterOrPublicGetter(MethodDefinition method) =>
        !method.IsStatic && (method.IsSetter || (method.IsGetter && method.IsPublic));

    private static bool ChangesMarkers(MemberReference member) =>
        member.Name is "Bind" or "Override" && member.DeclaringType.Is(Markers.Namespace, "InterceptionOptions");
}
