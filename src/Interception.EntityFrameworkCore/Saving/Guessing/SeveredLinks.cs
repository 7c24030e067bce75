using System.Collections;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Finds the navigations that a hook has taken an entity out of, and takes it out again when the hook's work is put
/// back.
/// </summary>
internal static class SeveredLinks
{
    /// <summary>The navigations of an entity's principals that do not hold the entity.</summary>
    public static IEnumerable<(IUpdateEntry Owner, INavigationBase Navigation, object Item)> MissingLinks(
        IUpdateAdapter tracker, IUpdateEntry dependent) =>
        from key in dependent.EntityType.GetForeignKeys()
        let principal = tracker.FindPrincipal(dependent, key)
        let navigation = (INavigationBase?)key.PrincipalToDependent
        let entity = dependent.ToEntityEntry().Entity
        where principal is not null && navigation is not null && !navigation.IsShadowProperty()
        where !Has(principal, navigation, entity)
        select (principal, navigation, entity);

    public static void Unlink(IUpdateEntry owner, INavigationBase navigation, object item)
    {
        if (navigation.IsCollection)
        {
            navigation.GetCollectionAccessor()!.Remove(owner.ToEntityEntry().Entity, item);
        }
        else if (Has(owner, navigation, item))
        {
            owner.ToEntityEntry().Reference(navigation).CurrentValue = null;
        }
    }

    /// <summary>
    /// Empties a detached entity's many-to-many navigations, for which EF would make up new join entities. Its own join
    /// entities fill them again.
    /// </summary>
    public static void ClearManyToMany(IUpdateEntry entry)
    {
        foreach (var navigation in entry.EntityType.GetSkipNavigations().Where(found => !found.IsShadowProperty()))
        {
            List<object> items = [.. ((IEnumerable?)entry.GetCurrentValue(navigation))?.Cast<object>() ?? []];
            items.ForEach(item => Unlink(entry, navigation, item));
        }
    }

    private static bool Has(IUpdateEntry owner, INavigationBase navigation, object item) =>
        navigation.IsCollection
            ? navigation.GetCollectionAccessor()!.Contains(owner.ToEntityEntry().Entity, item)
            : ReferenceEquals(owner.GetCurrentValue(navigation), item);
}
