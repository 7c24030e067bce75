namespace Interception.Autofac;

/// <summary>
/// Registers the classes that match, each as itself, its own interfaces and its abstract base classes. Records,
/// exceptions, attributes, controllers, modules and compiler-made types are left out.
/// </summary>
/// <param name="globs">Globs such as <c>Services/**</c>.</param>
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true)]
public sealed class AutoProvidersAttribute(params string[] globs) : ModuleGlobAttribute(globs)
{
    /// <summary>Whether modules that import this one may take these providers.</summary>
    public bool Export { get; set; }

    /// <summary>
    /// The providers' lifetime, where <see cref="InjectableAttribute"/> gives none. The default is one instance for
    /// each scope.
    /// </summary>
    public Lifetime Lifetime
    {
        get => StatedLifetime ?? Lifetime.Scoped;
        set => StatedLifetime = value;
    }

    internal Lifetime? StatedLifetime { get; private set; }
}
