namespace Interception.EntityFrameworkCore;

/// <summary>
/// An entity that a hook has added, with the other new ones that are linked to it. They come back together or not at
/// all.
/// </summary>
/// <param name="attribution">What they were added for.</param>
/// <param name="entities">Principals come before their dependents.</param>
internal sealed class AddedRows(Attribution attribution, List<AddedEntity> entities)
    : HookWork(
        attribution,
        attribution.KeyFor(entities[0].Entry.EntityType),
        $"a row of {entities[0].Entry.EntityType.ShortName()}")
{
    public List<AddedEntity> Entities => entities;

    public override PutBackOrder Order => PutBackOrder.Row;

    public override int Size => entities.Count;

    public override int CountDifferences(HookWork other) =>
        Math.Abs(Size - other.Size)
        + entities.Zip(((AddedRows)other).Entities).Sum(pair => pair.First.CountDifferences(pair.Second));

    public override async ValueTask<bool> TryPutBackAsync(PutBackTarget target)
    {
        if (entities.Exists(entity => target.HasObjectOf(entity.Entry)))
        {
            return true;
        }

        var own = entities.Select(entity => entity.Entry).ToHashSet();
        foreach (var entity in entities)
        {
            var hasPrincipals = entity.Principals.All(principal => own.Contains(principal) || target.Tracks(principal));
            if (!hasPrincipals || await entity.IsTakenAsync(target).ConfigureAwait(false))
            {
                return false;
            }
        }

        entities.ForEach(entity => entity.PutBack(target));
        return true;
    }
}
