using System.Reflection;

namespace Interception;

/// <summary>
/// One key of a bound section, such as <c>Interception:For:Shop.Catalog:Cache:Enabled</c>, with its value.
/// </summary>
/// <param name="key">The whole key.</param>
/// <param name="target">The class's or method's name, under <c>For</c>. Null under <c>Markers</c>.</param>
/// <param name="markerName">The marker's name as it is written in the key.</param>
/// <param name="settingName">The setting's name as it is written in the key.</param>
/// <param name="text">The value.</param>
internal sealed class ConfiguredSetting(string key, string? target, string markerName, string settingName, string text)
    : MarkerSetting(key)
{
    public override string? Filter => target;

    private bool NamesEnabled => AreSame(settingName, MarkerCopy.Enabled);

    /// <summary>An attribute type's name in configuration: <c>Retry</c>.</summary>
    public static string NameOf(Type attribute) => WithoutSuffix(attribute.Name.Split('`')[0]);

    /// <summary>Whether the key has the name of this attribute type, whatever else may be wrong with it.</summary>
    public bool IsNamedAs(Type attribute) => AreSame(NameOf(attribute), WithoutSuffix(markerName));

    public override bool Changes(Type marker) => IsNamedAs(marker) && MistakeFor(marker) is null;

    public override bool MayReach(Type type) =>
        target is null || Dotted(target).StartsWith(Dotted(Names.Category(type)), StringComparison.OrdinalIgnoreCase);

    public override SettingReach ReachOf(Type type, string? method) => target switch
    {
        null => SettingReach.Broad,
        _ when IsTarget(Names.Category(type)) => SettingReach.Class,
        _ when method is not null && IsTarget($"{Names.Category(type)}.{method}") => SettingReach.Method,
        _ => SettingReach.None,
    };

    public override void Apply(MarkerCopy copy)
    {
        if (PropertyOf(copy.Marker.GetType()) is { } property)
        {
            var value = SettingValues.Parse(text, property.PropertyType);
            property.SetValue(copy.Marker, value);
            copy.Note(SettingValues.Assignment(property, value), this);
        }
        else
        {
            copy.SetEnabled((bool)SettingValues.Parse(text, typeof(bool))!, this);
        }
    }

    /// <summary>
    /// What is wrong with the key or its value, for an attribute type of its name. Null if nothing is.
    /// </summary>
    public InterceptionProblem? MistakeFor(Type attribute)
    {
        var label = $"[{NameOf(attribute)}]";
        if (attribute.IsSubclassOf(typeof(CompositeAttribute)))
        {
            return Mistake(
                $"{label} is a composite, and configuration changes only markers.",
                "Name the marker that it brings, and the class under For if only some uses are meant.");
        }

        if (PropertyOf(attribute) is { } property)
        {
            return property.CanWrite && SettingValues.Expected(property.PropertyType) is not null
                ? MistakeInValue(property.PropertyType)
                : Mistake(
                    $"{property.Name} of {label} has [Configurable], but configuration cannot set it.",
                    "Give it a setter, and a type that is a number, bool, string, TimeSpan or an enum.");
        }

        return NamesEnabled && CanBeTurnedOff(attribute)
            ? MistakeInValue(typeof(bool))
            : NoSuchSetting(attribute, label);
    }

    /// <summary>The problem that no marker has the key's name.</summary>
    public InterceptionProblem NoSuchMarker(IEnumerable<Type> known)
    {
        var open = known.Where(marker => OpenNamesOf(marker) is not []).Select(NameOf).Distinct().Order().ToList();
        return Mistake(
            $"The application has no marker named {markerName}.",
            $"Did you mean {Spelling.Nearest(markerName, open)}? Configuration can change {string.Join(", ", open)}.");
    }

    private static bool AreSame(string one, string other) => one.Equals(other, StringComparison.OrdinalIgnoreCase);

    private static string WithoutSuffix(string name) =>
        name.EndsWith(nameof(Attribute), StringComparison.OrdinalIgnoreCase) ? name[..^nameof(Attribute).Length] : name;

    private static bool CanBeTurnedOff(Type marker) => marker.Has(typeof(ConfigurableAttribute), inherit: true);

    private static IEnumerable<PropertyInfo> OpenPropertiesOf(Type marker) => marker
        .GetProperties(BindingFlags.Public | BindingFlags.Instance)
        .Where(property => Attribute.IsDefined(property, typeof(ConfigurableAttribute)));

    private static List<string> OpenNamesOf(Type marker)
    {
        var properties = OpenPropertiesOf(marker).Select(property => property.Name);
        return [.. properties.Union(CanBeTurnedOff(marker) ? [MarkerCopy.Enabled] : [])];
    }

    // A shell allows no dot in a variable's name, so an underscore may stand for one.
    private static string Dotted(string name) => name.Replace('_', '.').Replace('+', '.');

    private bool IsTarget(string name) => AreSame(Dotted(name), Dotted(target!));

    private PropertyInfo? PropertyOf(Type marker) =>
        OpenPropertiesOf(marker).FirstOrDefault(property => AreSame(property.Name, settingName));

    private InterceptionProblem? MistakeInValue(Type type)
    {
        if (SettingValues.Parse(text, type) is not null)
        {
            return null;
        }

        var nearest = type.IsEnum && text is not "" ? Spelling.Nearest(text, Enum.GetNames(type)) : null;
        return Mistake(
            text is "" ? "The key has no value." : $"\"{text}\" is not a value of this setting.",
            $"{(nearest is null ? "" : $"Did you mean {nearest}? ")}Set it to {SettingValues.Expected(type)}.");
    }

    private InterceptionProblem NoSuchSetting(Type marker, string label)
    {
        const string InCode = "Code can change any marker that is not mandatory, with Override or Disable.";
        if (OpenNamesOf(marker) is not [_, ..] open)
        {
            return Mistake($"{label} has no setting that is open to configuration.", $"Remove the key. {InCode}");
        }

        var choice = $"Configuration can set {string.Join(", ", open)}.";
        var exists = NamesEnabled || marker.GetProperties().Any(property => AreSame(property.Name, settingName));
        return exists
            ? Mistake($"{settingName} of {label} is not open to configuration.", $"{choice} {InCode}")
            : Mistake(
                $"{label} has no setting {settingName}.",
                $"Did you mean {Spelling.Nearest(settingName, open)}? {choice}");
    }

    private InterceptionProblem Mistake(string cause, string fix) => new(ProblemIds.BadSetting, Source, cause, fix);
}
