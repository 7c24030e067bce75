using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>Which of an entity's navigations EF counted as loaded at a checkpoint.</summary>
internal sealed class LoadedNavigations(IUpdateEntry before)
{
    private readonly (INavigationBase Navigation, bool IsLoaded)[] _navigations =
    [
        .. from navigation in EntityShape.Of(before.EntityType).Navigations
           where !navigation.IsShadowProperty()
           select (navigation, before.ToEntityEntry().Navigation(navigation).IsLoaded),
    ];

    public void Restore(IUpdateEntry entry)
    {
        foreach (var (navigation, isLoaded) in _navigations)
        {
            // A reference that holds an entity counts as loaded.
            if (isLoaded || navigation.IsCollection || entry.GetCurrentValue(navigation) is null)
            {
                entry.ToEntityEntry().Navigation(navigation).IsLoaded = isLoaded;
            }
        }
    }
}
