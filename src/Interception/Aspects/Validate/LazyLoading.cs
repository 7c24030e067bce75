using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// Reads an Entity Framework entity without running its lazy loader, which would query for everything that the entity
/// leads to. The core does not reference Entity Framework, so it knows <c>ILazyLoader</c> by name.
/// </summary>
/// <param name="loader">The property in which a proxy, or the entity itself, keeps its loader.</param>
[UnconditionalSuppressMessage(
    "Trimming", "IL2026", Justification = "Entity Framework, which calls the loader, keeps its methods.")]
internal sealed class LazyLoading(PropertyInfo loader)
{
    private const string ILazyLoader = "Microsoft.EntityFrameworkCore.Infrastructure.ILazyLoader";

    private readonly MethodInfo _isLoaded =
        loader.PropertyType.GetMethod("IsLoaded", [typeof(object), typeof(string)])!;

    /// <summary>Null if objects of the type have no loader.</summary>
    public static LazyLoading? Of(Type type)
    {
        var loader = Types.Hierarchy(type)
            .SelectMany(level => level.GetProperties(MethodScanner.Declared))
            .FirstOrDefault(property =>
                property is { PropertyType.FullName: ILazyLoader, GetMethod.IsStatic: false, CanWrite: true });
        return loader is null ? null : new(loader);
    }

    /// <summary>Runs <paramref name="read"/> with a stand-in for the entity's loader.</summary>
    /// <returns>
    /// The value, and whether it is whole: it is not if the loader would have had to load a navigation for it.
    /// </returns>
    public (object? Value, bool IsWhole) Read(object entity, Func<object?> read)
    {
        // Another thread may be validating the same entity, and its stand-in must not be put back as the real loader.
        lock (entity)
        {
            // The stand-in is generated, which a native program cannot do. Nor can it have lazy-loading proxies.
            if (!RuntimeFeature.IsDynamicCodeSupported || loader.GetValue(entity) is not { } real)
            {
                return (read(), true);
            }

            var isWhole = true;
            var standIn = (StandIn)DispatchProxy.Create(loader.PropertyType, typeof(StandIn));
            standIn.Answer = (method, arguments) =>
            {
                if (method.Name != "Load")
                {
                    return method.Invoke(real, arguments);
                }

                isWhole &= (bool)_isLoaded.Invoke(real, arguments)!;
                return null;
            };
            loader.SetValue(entity, standIn);
            try
            {
                return (read(), isWhole);
            }
            catch (Exception) when (!isWhole)
            {
                // A getter such as Author.Name has met a navigation that only looks null.
                return (null, false);
            }
            finally
            {
                loader.SetValue(entity, real);
            }
        }
    }

    [SuppressMessage("Performance", "CA1852", Justification = "DispatchProxy derives from it.")]
    private class StandIn : DispatchProxy
    {
        public Func<MethodInfo, object?[]?, object?>? Answer { get; set; }

        protected override object? Invoke(MethodInfo? targetMethod, object?[]? args) => Answer!(targetMethod!, args);
    }
}
