using System.Collections;
using System.Reflection;
using System.Reflection.Emit;
using Castle.DynamicProxy;

namespace Interception;

/// <summary>Everything that the library needs of Castle and cannot get through its public API.</summary>
internal static class CastleInternals
{
    private static readonly PrivateMembers Castle = new(typeof(ProxyUtil).Assembly, "Castle.DynamicProxy");

    /// <summary>
    /// The module that Castle generates into. Its types need the same access to the application's internals as ours.
    /// </summary>
    public static ModuleBuilder ModuleOf(ModuleScope scope) =>
        (ModuleBuilder)Castle.Method(typeof(ModuleScope), "ObtainDynamicModuleWithWeakName").Invoke(scope, null)!;

    /// <summary>
    /// Castle remembers each type and assembly that it has seen, for ever, which would keep a load context from
    /// unloading. This drops the collectible ones, under Castle's own locks. They are only memos, which Castle works
    /// out again.
    /// </summary>
    public static void ForgetCollectibleTypes()
    {
        var typeUtil = Castle.Type("Internal.TypeUtil");
        foreach (var name in new[] { "instanceMethodsCache", "hasAnyOverridableDefaultImplementationsCache" })
        {
            var cache = Castle.Read<IDictionary>(typeUtil, name);
            lock (cache)
            {
                RemoveCollectibleKeys(cache);
            }
        }

        var strongNames = Castle.Type("Generators.Emitters.StrongNameUtil");
        lock (Castle.Read<object>(strongNames, "lockObject"))
        {
            RemoveCollectibleKeys(Castle.Read<IDictionary>(strongNames, "signedAssemblyCache"));
        }

        var visibility = Castle.Read<object>(typeof(ProxyUtil), "internalsVisibleToDynamicProxy");
        var itemsLock = Castle.Read<ReaderWriterLockSlim>(visibility.GetType(), "itemsLock", visibility);
        itemsLock.EnterWriteLock();
        try
        {
            RemoveCollectibleKeys(Castle.Read<IDictionary>(visibility.GetType(), "items", visibility));
        }
        finally
        {
            itemsLock.ExitWriteLock();
        }
    }

    private static void RemoveCollectibleKeys(IDictionary cache)
    {
        var collectible = cache.Keys
            .Cast<object>()
            .Where(key => key is Type { IsCollectible: true } or Assembly { IsCollectible: true });
        collectible.ToList().ForEach(cache.Remove);
    }
}
