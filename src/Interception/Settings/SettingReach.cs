namespace Interception;

/// <summary>
/// How closely a setting names a method, which decides whether it changes a marker that has opted out.
/// </summary>
internal enum SettingReach
{
    /// <summary>The setting is for other classes or methods.</summary>
    None,

    /// <summary>The setting has no filter, or a glob with a wildcard.</summary>
    Broad,

    /// <summary>The setting names the method's class.</summary>
    Class,

    /// <summary>The setting names the method.</summary>
    Method,
}
