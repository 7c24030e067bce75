namespace Interception.EntityFrameworkCore;

/// <summary>Sorts new entities into the groups that their foreign keys tie together.</summary>
internal static class LinkedEntities
{
    /// <summary>
    /// Each group with the entity that was tracked first, and with principals before their dependents.
    /// </summary>
    public static IEnumerable<(AddedEntity First, List<AddedEntity> Linked)> Group(List<AddedEntity> entities)
    {
        var byEntry = entities.ToDictionary(entity => entity.Entry);
        var links = (
            from dependent in entities
            from principal in dependent.Principals
            where byEntry.ContainsKey(principal)
            select (Dependent: dependent, Principal: byEntry[principal])).ToList();
        var principals = links.ToLookup(link => link.Dependent, link => link.Principal);
        var dependents = links.ToLookup(link => link.Principal, link => link.Dependent);

        var placed = new HashSet<AddedEntity>();
        foreach (var first in entities.Where(entity => !placed.Contains(entity)))
        {
            var group = new List<AddedEntity>();
            Place(first, group);
            for (var i = 0; i < group.Count; i++)
            {
                foreach (var dependent in dependents[group[i]])
                {
                    Place(dependent, group);
                }
            }

            yield return (first, group);
        }

        void Place(AddedEntity entity, List<AddedEntity> group)
        {
            if (!placed.Add(entity))
            {
                return;
            }

            foreach (var principal in principals[entity])
            {
                Place(principal, group);
            }

            group.Add(entity);
        }
    }
}
