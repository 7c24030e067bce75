using System.Reflection;

namespace Interception;

/// <summary>One place that attributes come from: a member's attribute list, an assembly's, or a rule.</summary>
internal sealed class MetadataSite(MetadataLevel level, MetadataOrigin origin, MemberInfo? member, Rule? rule = null)
{
    public MetadataLevel Level => level;

    public MetadataOrigin Origin => origin;

    public MemberInfo? Member => member;

    public Rule? Rule => rule;

    /// <summary>
    /// Whether this site is the <c>[assembly: Apply]</c> lines that cover the class <see cref="Member"/>.
    /// </summary>
    public bool IsApplied { get; init; }

    public override string ToString() => (origin, member) switch
    {
        (MetadataOrigin.Declared, _) when IsApplied => "applied to the class",
        (_, Type type) when IsApplied => $"applied to {Names.Short(type)}",
        (MetadataOrigin.Rule, _) => $"from the rule {rule}",
        (MetadataOrigin.Declared, _) when level == MetadataLevel.Parameter => "on the parameter",
        (MetadataOrigin.Declared, Type) => "on the class",
        (MetadataOrigin.Declared, _) => member is MethodInfo ? "on the method" : "on the member",
        (_, Type type) => $"on {Names.Short(type)}",
        _ => $"on {Names.Short(member!.DeclaringType!)}.{member.Name}",
    };
}
