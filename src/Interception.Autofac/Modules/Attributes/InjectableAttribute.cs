namespace Interception.Autofac;

/// <summary>
/// Settings for one class that <see cref="AutoProvidersAttribute"/> finds, which win over the glob's. It also makes a
/// provider of a record, or of a class that is only named like a controller.
/// </summary>
[AttributeUsage(AttributeTargets.Class)]
public sealed class InjectableAttribute : Attribute
{
    /// <summary>Leaves the lifetime to the glob.</summary>
    public InjectableAttribute()
    {
    }

    /// <summary>Sets the lifetime.</summary>
    public InjectableAttribute(Lifetime lifetime) => Lifetime = lifetime;

    /// <summary>The lifetime, or null for the glob's.</summary>
    public Lifetime? Lifetime { get; }

    /// <summary>
    /// Whether modules that import this class's module may take it. If it is not set, the glob decides.
    /// </summary>
    public bool Export
    {
        get => StatedExport ?? false;
        set => StatedExport = value;
    }

    internal bool? StatedExport { get; private set; }
}
