using Microsoft.Extensions.Configuration;

namespace Interception;

// The part of the options that changes markers from outside their attributes.
public sealed partial class InterceptionOptions
{
    // Null in the many applications that have none, so that their start-up loads nothing for them.
    private List<Lazy<SettingList>>? _settings;

    internal bool HasSettings => _settings is not null;

    /// <summary>
    /// What each call has asked for, in order. Bound sections are read when this is first enumerated.
    /// </summary>
    internal IEnumerable<SettingList> SettingLists => _settings?.Select(list => list.Value) ?? [];

    /// <summary>
    /// Changes each use of a marker, apart from one that has opted out, as <c>[Retry(Retries = 0)]</c> has. The change
    /// is made once, at start-up, and the plan shows it. Of two settings the later wins. A mandatory marker is a
    /// problem.
    /// </summary>
    /// <typeparam name="TMarker">The marker, or a base class of markers.</typeparam>
    /// <param name="change">Gets a shallow copy of the marker, so it should replace a list and not edit it.</param>
    public InterceptionOptions Override<TMarker>(Action<TMarker> change)
        where TMarker : MarkerAttribute => AddSetting(new(typeof(TMarker), null, null, Untyped(change)));

    /// <summary>
    /// Changes the uses of a marker in some classes, whether they are written, inherited or appended.
    /// </summary>
    /// <param name="classes">
    /// A glob of classes, as <see cref="ForClasses(string)"/> takes. If it reaches no use, that is a warning.
    /// </param>
    /// <param name="change">Gets a shallow copy of the marker, so it should replace a list and not edit it.</param>
    public InterceptionOptions Override<TMarker>(string classes, Action<TMarker> change)
        where TMarker : MarkerAttribute
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(classes);
        return AddSetting(new(typeof(TMarker), classes, null, Untyped(change)));
    }

    /// <summary>Changes a marker for the methods of one name, also where they get it from their class.</summary>
    /// <param name="classes">
    /// A glob of classes, as <see cref="ForClasses(string)"/> takes. If it reaches no use, that is a warning.
    /// </param>
    /// <param name="method">The exact name, which stands for all overloads.</param>
    /// <param name="change">Gets a shallow copy of the marker, so it should replace a list and not edit it.</param>
    public InterceptionOptions Override<TMarker>(string classes, string method, Action<TMarker> change)
        where TMarker : MarkerAttribute
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(classes);
        ArgumentException.ThrowIfNullOrWhiteSpace(method);
        return AddSetting(new(typeof(TMarker), classes, method, Untyped(change)));
    }

    /// <summary>Leaves out each use of a marker, and has the plan say so. A mandatory marker is a problem.</summary>
    /// <typeparam name="TMarker">The marker, or a base class of markers.</typeparam>
    public InterceptionOptions Disable<TMarker>()
        where TMarker : MarkerAttribute => AddSetting(new(typeof(TMarker), null, null, change: null));

    /// <summary>Leaves out the uses of a marker in some classes.</summary>
    /// <param name="classes">
    /// A glob of classes, as <see cref="ForClasses(string)"/> takes. If it reaches no use, that is a warning.
    /// </param>
    public InterceptionOptions Disable<TMarker>(string classes)
        where TMarker : MarkerAttribute
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(classes);
        return AddSetting(new(typeof(TMarker), classes, null, change: null));
    }

    /// <summary>Leaves out a marker for the methods of one name, also where they get it from their class.</summary>
    /// <param name="classes">
    /// A glob of classes, as <see cref="ForClasses(string)"/> takes. If it reaches no use, that is a warning.
    /// </param>
    /// <param name="method">The exact name, which stands for all overloads.</param>
    public InterceptionOptions Disable<TMarker>(string classes, string method)
        where TMarker : MarkerAttribute
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(classes);
        ArgumentException.ThrowIfNullOrWhiteSpace(method);
        return AddSetting(new(typeof(TMarker), classes, method, change: null));
    }

    /// <summary>
    /// Takes markers' settings from configuration: <c>Markers:Retry:Retries</c> for all uses, and
    /// <c>For:Shop.Rates.FetchAsync:Retry:Retries</c> for a class or a method. It reaches only what has
    /// <see cref="ConfigurableAttribute"/>, and any other key is a problem.
    /// </summary>
    /// <param name="section">
    /// As in <c>configuration.GetSection("Interception")</c>. It is read once, when the container is built.
    /// </param>
    public InterceptionOptions Bind(IConfiguration section)
    {
        ArgumentNullException.ThrowIfNull(section);

        // A host gets some of its sources after the set-up call has run, as from a WebApplicationFactory.
        (_settings ??= []).Add(new(() => SectionReader.Read(section)));
        return this;
    }

    /// <summary>The settings of all calls so far, for a container's plans.</summary>
    internal MarkerSetting[] FreezeSettings() => [.. SettingLists.SelectMany(list => list.Settings)];

    private static Action<MarkerAttribute> Untyped<TMarker>(Action<TMarker> change)
        where TMarker : MarkerAttribute
    {
        ArgumentNullException.ThrowIfNull(change);
        return marker => change((TMarker)marker);
    }

    private InterceptionOptions AddSetting(CodeSetting setting)
    {
        (_settings ??= []).Add(new(new SettingList([setting], [])));
        return this;
    }
}
