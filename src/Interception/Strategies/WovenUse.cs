namespace Interception;

/// <summary>
/// Which of a class's woven methods intercept their own calls. The other marked methods need a proxy.
/// </summary>
internal enum WovenUse
{
    None,
    WhereNoSubclassCan,
    All,
}

/// <summary>Applies a <see cref="WovenUse"/> to one method.</summary>
internal static class WovenUseExtensions
{
    /// <summary>Whether the method is to intercept its own calls.</summary>
    /// <param name="use">What has been chosen for the class.</param>
    /// <param name="method">The method.</param>
    /// <param name="real">The class as it is written.</param>
    /// <param name="runtime">The object's type, which may be another library's proxy of that class.</param>
    public static bool Covers(this WovenUse use, ClassMethod method, Type real, Type runtime)
    {
        if (use == WovenUse.None || !WovenType.IsWoven(method.Info))
        {
            return false;
        }

        // A mock, or another library's class proxy, may answer from its override, and the woven code would not be
        // reached.
        var mayBeOverridden = runtime.IsSubclassOf(real);
        var subclassCan = method.IsOverridable || method.IsInterfaceOnly;
        return !subclassCan || (use == WovenUse.All && !mayBeOverridden);
    }
}
