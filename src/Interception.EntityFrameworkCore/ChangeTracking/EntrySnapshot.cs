using System.Collections;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// What EF knows of one entity at one time: its state, and each property's current value, original value and flags.
/// </summary>
/// <remarks>
/// Entity hooks and transactions both take this snapshot, and go back to it in two ways. A <see cref="ContextUndo"/>
/// compares it with what hooks have left, and reverts only the difference, so that later changes stay. A
/// <see cref="TrackerCheckpoint"/> and an <see cref="UnacceptedSave"/> write it back, because EF has accepted changes
/// since, and has thereby forgotten what a comparison needs.
/// </remarks>
internal sealed class EntrySnapshot
{
    private readonly (IComplexProperty Property, IList? Original)[] _modifiedCollections = [];

    private EntrySnapshot(IUpdateEntry entry, bool copyCollections)
    {
        var shape = EntityShape.Of(entry.EntityType);
        State = entry.EntityState;
        Properties = Array.ConvertAll(shape.Properties, property => (property, PropertyState.Of(entry, property)));
        if (State == EntityState.Modified)
        {
            var modified = shape.ComplexCollections.Where(entry.IsModified);
            _modifiedCollections = [.. modified.Select(collection => (collection, OriginalOf(collection)))];
        }

        IList? OriginalOf(IComplexProperty collection) =>
            copyCollections && entry.CanHaveOriginalValue(collection) ? OriginalCollection.Of(entry, collection) : null;
    }

    public EntityState State { get; }

    /// <summary>Each property's state, in the order of <see cref="EntityShape.Properties"/>.</summary>
    public (IProperty Property, PropertyState State)[] Properties { get; }

    public bool HasModifiedCollections => _modifiedCollections.Length > 0;

    /// <summary>
    /// A snapshot that is only read. It leaves out the original items of complex collections, which are costly to copy.
    /// </summary>
    public static EntrySnapshot ToCompare(IUpdateEntry entry) => new(entry, copyCollections: false);

    /// <summary>A snapshot that can also be written back.</summary>
    public static EntrySnapshot ToRestore(IUpdateEntry entry) => new(entry, copyCollections: true);

    /// <summary>Whether a save would now write the same columns as at the time of the snapshot.</summary>
    public bool HasSameChanges(IUpdateEntry entry) =>
        entry.EntityState == State
        && Array.TrueForAll(Properties, before => entry.IsModified(before.Property) == before.State.IsModified);

    /// <summary>
    /// Gives the entry the snapshot's original values, and severs again each required foreign key that was severed
    /// (what EF calls a conceptual null).
    /// </summary>
    public void RestoreOriginalValues(IUpdateEntry entry)
    {
        foreach (var (property, before) in Properties)
        {
            if (PropertyState.HasOriginal(entry, property)
                && !ValueCopy.AreEqual(property, before.Original, entry.GetOriginalValue(property)))
            {
                entry.SetOriginalValue(property, before.Original);
            }

            if (before.IsConceptualNull)
            {
                entry.ToEntityEntry().Property(property).CurrentValue = null;
            }
        }
    }

    /// <summary>Marks as modified the properties and complex collections that the snapshot has as modified.</summary>
    public void RestoreModifiedFlags(IUpdateEntry entry)
    {
        foreach (var (property, _) in Properties.Where(before => before.State.IsModified))
        {
            entry.SetPropertyModified(property);
        }

        foreach (var (collection, original) in _modifiedCollections)
        {
            OriginalCollection.Override(entry, collection, original);
            entry.ToEntityEntry().ComplexCollection(collection).IsModified = true;
        }
    }
}
