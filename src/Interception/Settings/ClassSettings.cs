using System.Reflection;

namespace Interception;

/// <summary>
/// Makes a container's settings on one class, after the rules have run: each marker that a setting reaches is replaced
/// in the metadata by a changed copy. Methods share the copy of their class's marker, unless a setting names them.
/// </summary>
internal sealed class ClassSettings
{
    private readonly ClassMetadata _written;
    private readonly MarkerSetting[] _settings;
    private readonly AttributeReader _reader;
    private readonly Dictionary<MetadataEntry, WrittenUse?> _uses = [];

    private ClassSettings(ClassMetadata written, MarkerSetting[] settings)
    {
        _written = written;
        _settings = settings;
        _reader = new(written.Class.Type);
    }

    private Type Type => _written.Class.Type;

    public static ClassMetadata Apply(ClassMetadata written, MarkerSetting[] settings) =>
        Array.FindAll(settings, setting => setting.MayReach(written.Class.Type)) is [_, ..] relevant
            ? new ClassSettings(written, relevant).Apply()
            : written;

    /// <summary>
    /// The name by which a setting selects a method. An explicit implementation's starts with its interface's.
    /// </summary>
    public static string NameOf(ScannedMethod method) => method.Name[(method.Name.LastIndexOf('.') + 1)..];

    /// <summary>
    /// Whether a marker could run on the method. The others are many, and their attributes are read on demand.
    /// </summary>
    public static bool MayHaveMarker(ScannedMethod method) =>
        method.Method.LeftOutBecause is null || !Framework.Owns(method.Info.DeclaringType!);

    /// <summary>
    /// Whether the entry could cover the method. A class's marker leaves some out, such as the private ones.
    /// </summary>
    public static bool MayCover(MetadataEntry entry, ScannedMethod method) =>
        entry.Level != MetadataLevel.Class
        || method.Method.LeftOutBecause is null
        || (method.Method.IsOnlyAccessor && CoversAccessorsAttribute.IsOn(entry));

    private ClassMetadata Apply()
    {
        var owner = new ScannedClass(Type, Changed(_written.Class.Metadata, method: null));
        ScannedMethod[] methods = [.. _written.Methods.Select(method => Changed(method, owner))];
        InterceptionProblem[] problems = [.. _written.Problems, .. _reader.Problems];
        return _written with { Class = owner, Methods = methods, Problems = problems };
    }

    private ScannedMethod Changed(ScannedMethod method, ScannedClass owner) =>
        MayHaveMarker(method) ? new(owner, method.Method, new(Changed(method.Metadata, NameOf(method)))) : method;

    private Metadata Changed(Metadata metadata, string? method) => metadata == Metadata.Empty
        ? metadata
        : new(
            [.. metadata.Entries.Select(entry => Changed(entry, method))],
            [.. metadata.Parameters.Select(parameter => Changed(parameter, method))],
            metadata.ReturnValue);

    private MetadataEntry Changed(MetadataEntry entry, string? method)
    {
        if (UseOf(entry) is not { } use)
        {
            return entry;
        }

        var isNamed = method is not null
            && use.Settings.Any(setting => setting.ReachOf(Type, method) == SettingReach.Method);
        return isNamed ? Change(entry, use, method) : use.Shared ??= Change(entry, use, method: null);
    }

    private MetadataEntry Change(MetadataEntry entry, WrittenUse use, string? method)
    {
        var copy = new MarkerCopy(use.Marker);
        foreach (var setting in use.Settings)
        {
            var reach = setting.ReachOf(Type, method);
            if (reach == SettingReach.None)
            {
                continue;
            }

            var verdict = use.Verdict ??= Judge(entry);
            var namesItsPlace = reach == SettingReach.Method
                || (reach == SettingReach.Class && entry.Level == MetadataLevel.Class);
            if (verdict == Verdict.Mandatory)
            {
                _reader.Problems.Add(CannotChange(entry, setting));
            }
            else if (verdict == Verdict.Runs || namesItsPlace)
            {
                _reader.Try(Type, $"applying {setting.Source}", () => setting.Apply(copy));
            }
        }

        return copy.InPlaceOf(entry);
    }

    // Null for an attribute that no setting is meant for.
    private WrittenUse? UseOf(MetadataEntry entry)
    {
        if (entry.Attribute is not MarkerAttribute marker)
        {
            return null;
        }

        if (!_uses.TryGetValue(entry, out var use))
        {
            var settings = Array.FindAll(_settings, setting => setting.Changes(marker.GetType()));
            _uses[entry] = use = settings is [] ? null : new(marker.Copy(), settings);
        }

        return use;
    }

    // Only a marker's own Configure can tell whether it is mandatory, or has opted out, as [Retry(Retries = 0)] does.
    private Verdict Judge(MetadataEntry entry)
    {
        var marker = (MarkerAttribute)entry.Attribute;
        var answers = _written.Methods.Where(MayHaveMarker)
            .SelectMany(method => PlacesOf(entry, method), (method, parameter) => (method, parameter))
            .Select(place => marker.ConfigureFor(place.method, entry, place.parameter, DeclaredResults.None))
            .ToList();
        if (answers is [])
        {
            return Mandatory.IsIn(_written, entry) ? Verdict.Mandatory : Verdict.Runs;
        }

        return answers.Exists(answer => answer.IsMandatory) ? Verdict.Mandatory
            : answers.TrueForAll(answer => answer.SkippedBecause is not null) ? Verdict.OptedOut
            : Verdict.Runs;
    }

    // The parameter that carries the marker, or a null if the marker covers the method itself.
    private static IEnumerable<ParameterInfo?> PlacesOf(MetadataEntry entry, ScannedMethod method)
    {
        if (MayCover(entry, method) && method.Metadata.Holds(entry))
        {
            return [null];
        }

        var parameters = method.Metadata.Parameters;
        return method.Method.Parameters.Where(parameter => parameters[parameter.Position].Holds(entry));
    }

    private InterceptionProblem CannotChange(MetadataEntry entry, MarkerSetting setting) => new(
        ProblemIds.MandatoryChanged,
        setting.Source,
        $"It would change a mandatory marker of {Names.Full(Type)}: {entry}. Such a marker runs as it is written.",
        "Narrow the setting to other uses, or change the attribute. "
        + "In a test, replace the services that the marker asks.");

    private enum Verdict
    {
        Runs,
        OptedOut,
        Mandatory,
    }

    /// <summary>One use of a marker that some settings are meant for.</summary>
    /// <param name="Marker">A copy from before its <c>Configure</c> has run, which may keep state in it.</param>
    /// <param name="Settings">Those settings, whatever their filters say.</param>
    private sealed record WrittenUse(MarkerAttribute Marker, MarkerSetting[] Settings)
    {
        public Verdict? Verdict { get; set; }

        /// <summary>The entry for the class, and for each method that no setting names.</summary>
        public MetadataEntry? Shared { get; set; }
    }
}
