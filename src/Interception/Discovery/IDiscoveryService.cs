namespace Interception;

/// <summary>
/// Finds the container's classes and their methods by their metadata. A query constructs nothing, and gives its results
/// in the order of registration.
/// </summary>
/// <remarks>
/// A query by attribute also matches attributes that derive from or implement the given type. It has one result for
/// each use that is in force: the nearest, or all of them if the attribute allows multiple uses.
/// </remarks>
public interface IDiscoveryService
{
    /// <summary>The feature modules, each after those that it imports.</summary>
    IReadOnlyList<DiscoveredModule> Modules { get; }

    /// <summary>Every registered class that is not a controller, once for each registration.</summary>
    IReadOnlyList<DiscoveredClass> Providers { get; }

    /// <summary>Every registered controller.</summary>
    IReadOnlyList<DiscoveredClass> Controllers { get; }

    /// <summary>The providers that have the attribute.</summary>
    IReadOnlyList<ClassWith<TAttribute>> ProvidersWith<TAttribute>()
        where TAttribute : class;

    /// <summary>The controllers that have the attribute.</summary>
    IReadOnlyList<ClassWith<TAttribute>> ControllersWith<TAttribute>()
        where TAttribute : class;

    /// <summary>The providers' methods that have the attribute, themselves or through their class.</summary>
    IReadOnlyList<MethodWith<TAttribute>> ProviderMethodsWith<TAttribute>()
        where TAttribute : class;

    /// <summary>The controllers' methods that have the attribute, themselves or through their class.</summary>
    IReadOnlyList<MethodWith<TAttribute>> ControllerMethodsWith<TAttribute>()
        where TAttribute : class;

    /// <summary>
    /// A service whose queries see only the classes of one feature module and of all that it imports, directly or not.
    /// </summary>
    /// <param name="includeImports">False for the module alone.</param>
    /// <exception cref="InvalidOperationException">The container has no such feature module.</exception>
    IDiscoveryService In<TModule>(bool includeImports = true)
        where TModule : class;

    /// <summary>A service whose queries see only the classes that satisfy <paramref name="predicate"/>.</summary>
    IDiscoveryService Where(Func<DiscoveredClass, bool> predicate);
}
