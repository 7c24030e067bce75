using System.Reflection;

namespace Interception;

/// <summary>A method of a registered class.</summary>
public sealed class DiscoveredMethod
{
    private readonly ScannedMethod _method;

    internal DiscoveredMethod(DiscoveredClass owner, ScannedMethod method)
    {
        Class = owner;
        _method = method;
    }

    /// <summary>The method's name.</summary>
    public string Name => Info.Name;

    /// <summary>The method as it is written on the real class.</summary>
    public MethodInfo Info => _method.Info;

    /// <summary>The registration that it belongs to.</summary>
    public DiscoveredClass Class { get; }

    /// <summary>The effective attributes of the method and of its class.</summary>
    public Metadata Metadata => _method.Metadata;

    /// <summary>Resolves the class and calls the method, through its interceptors.</summary>
    /// <param name="services">The scope to resolve the class from.</param>
    /// <param name="arguments">The arguments. Optional ones may be left off the end.</param>
    /// <returns>The result, awaited if the method returns a task, or null if it has none.</returns>
    /// <exception cref="ArgumentException">The arguments do not fit the method.</exception>
    public async Task<object?> InvokeAsync(IServiceProvider services, params object?[] arguments)
    {
        var values = MethodInvoker.Bind(_method, arguments ?? [null]);
        return await MethodInvoker.InvokeAsync(_method, Class.Resolve(services), values).ConfigureAwait(false);
    }

    /// <summary>The class's full name and the method's signature.</summary>
    public override string ToString() => Names.Of(Class.Type, Info);
}
