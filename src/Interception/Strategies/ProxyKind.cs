namespace Interception;

/// <summary>How a service is intercepted.</summary>
public enum ProxyKind
{
    /// <summary>It is not.</summary>
    None,

    /// <summary>
    /// The container constructs a subclass in its place. Calls that the object makes on itself are intercepted.
    /// </summary>
    Subclass,

    /// <summary>A second object passes calls on to it. Calls that the object makes on itself are not seen.</summary>
    Forwarding,

    /// <summary>
    /// There is no proxy: the build step has made each method call the interceptors. Calls that the object makes on
    /// itself are intercepted.
    /// </summary>
    Woven,
}
