namespace Interception;

/// <summary>The copy of a marker that settings change, with a note of each change for the plan.</summary>
internal sealed class MarkerCopy(MarkerAttribute written)
{
    public const string Enabled = "Enabled";

    private readonly List<string> _changes = [];
    private bool _isEnabled = true;

    public MarkerAttribute Marker { get; } = written.Copy();

    /// <summary>Records what a setting has done to <see cref="Marker"/>, as in <c>Retries = 5</c>.</summary>
    public void Note(string change, MarkerSetting setting) => _changes.Add($"{change} from {setting.Source}");

    public void SetEnabled(bool isEnabled, MarkerSetting setting)
    {
        _isEnabled = isEnabled;
        Note($"{Enabled} = {SettingValues.ToText(isEnabled)}", setting);
    }

    /// <summary>The entry that takes the place of the written one. That one stays if nothing was changed.</summary>
    public MetadataEntry InPlaceOf(MetadataEntry entry) =>
        _changes is [] ? entry : entry.Changed(Marker, string.Join("; ", _changes), isDisabled: !_isEnabled);
}
