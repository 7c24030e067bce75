using System.Reflection;

namespace Interception;

/// <summary>One call of <c>Override</c> or <c>Disable</c>.</summary>
/// <param name="marker">The markers' type, or a base class of it.</param>
/// <param name="classes">The glob of classes, or null for all.</param>
/// <param name="methodName">The methods' name, or null for all.</param>
/// <param name="change">What <c>Override</c> was given. Null for <c>Disable</c>.</param>
internal sealed class CodeSetting(Type marker, string? classes, string? methodName, Action<MarkerAttribute>? change)
    : MarkerSetting(Describe(change is null ? "Disable" : "Override", marker, [classes, methodName]))
{
    private readonly NameGlob? _glob = classes is null ? null : new(classes);

    public override string? Filter => methodName is null ? classes : $"{classes}.{methodName}";

    public override bool Changes(Type type) => type.IsAssignableTo(marker);

    public override bool MayReach(Type type) => _glob?.IsMatch(Types.Definition(type).FullName ?? type.Name) != false;

    public override SettingReach ReachOf(Type type, string? method)
    {
        if (!MayReach(type))
        {
            return SettingReach.None;
        }

        if (methodName is not null)
        {
            return methodName == method ? SettingReach.Method : SettingReach.None;
        }

        return classes is null || classes.Contains('*', StringComparison.Ordinal)
            ? SettingReach.Broad
            : SettingReach.Class;
    }

    public override void Apply(MarkerCopy copy)
    {
        if (change is null)
        {
            copy.SetEnabled(false, this);
            return;
        }

        var before = copy.Marker.Copy();
        change(copy.Marker);

        // In a trimmed app reflection may not see the marker's fields, and would take a changed copy for an equal one.
        if (Platform.IsTrimmed || !AttributeValues.AreEqual(before, copy.Marker))
        {
            var differences = string.Join(", ", Differences(before, copy.Marker));
            copy.Note(differences is "" ? "a change" : differences, this);
        }
    }

    private static string Describe(string call, Type marker, string?[] filters)
    {
        var arguments = string.Join(", ", filters.OfType<string>().Select(filter => $"\"{filter}\""));
        return $"{call}<{Names.Short(marker)}>({arguments})";
    }

    private static IEnumerable<string> Differences(MarkerAttribute before, MarkerAttribute after) =>
        from property in after.GetType().GetProperties(BindingFlags.Public | BindingFlags.Instance)
        where property is { CanRead: true, CanWrite: true } && property.GetIndexParameters() is []
        let value = property.GetValue(after)
        where SettingValues.ToText(value) != SettingValues.ToText(property.GetValue(before))
        select SettingValues.Assignment(property, value);
}
