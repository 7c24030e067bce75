namespace Interception;

/// <summary>
/// One change to markers from outside their attributes: an <c>Override</c>, a <c>Disable</c> or a key.
/// </summary>
/// <param name="source">The call or the configuration key, as plans and problems name it.</param>
internal abstract class MarkerSetting(string source)
{
    public string Source => source;

    /// <summary>The class's glob or name, with the method's name if there is one. Null if it is for all uses.</summary>
    public abstract string? Filter { get; }

    /// <summary>Whether the setting is meant for markers of this type, and can be made on them.</summary>
    public abstract bool Changes(Type marker);

    /// <summary>Whether the setting's filter may select the class or one of its methods.</summary>
    public abstract bool MayReach(Type type);

    /// <summary>
    /// How the setting's filter selects a method of a class, or the class itself if the method is null.
    /// </summary>
    public abstract SettingReach ReachOf(Type type, string? method);

    /// <summary>Makes the change on a marker that <see cref="Changes"/> has accepted.</summary>
    public abstract void Apply(MarkerCopy copy);
}
