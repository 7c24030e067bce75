namespace Interception;

/// <summary>How closely a setting names a method, which decides whether it changes a marker that has opted out.</summary>
internal enum SettingReach
{
    /// <summary>The setting is for other classes or methods.</summary>
    None,

    /// <summary>It has no filter, or a glob with a wildcard.</summary>
    Broad,

    /// <summary>It names the method's class.</summary>
    Class,

    /// <summary>It names the method.</summary>
    Method,
}
