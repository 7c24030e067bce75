using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>A change that Pre hooks ran for in an attempt that was taken back.</summary>
internal sealed class Trigger(PendingEntity entity)
{
    private IProperty[] _callersChanges = [];

    public IUpdateEntry Entry => entity.Entry;

    public EntityEvent Event => entity.Event;

    public IEnumerable<HookMethod> Hooks => entity.Hooks.Pre(PreStage.Unspecified).Select(pre => pre.Method);

    /// <summary>
    /// Notes which properties the caller has changed. Call it once the hooks' own changes are gone from the entity.
    /// </summary>
    public void NoteCallersChanges()
    {
        if (Event == EntityEvent.Update)
        {
            var properties = EntityShape.Of(Entry.EntityType).Properties;
            _callersChanges = Array.FindAll(properties, property => !property.IsConcurrencyToken && Differs(property));
        }
    }

    /// <summary>Whether some of the caller's update is left, rather than reloaded away.</summary>
    /// <param name="seesOldValues">
    /// Whether the hook can tell that another writer has made the same change, which leaves nothing of it.
    /// </param>
    public bool IsLeft(bool seesOldValues) =>
        _callersChanges.Length == 0 || Array.Exists(_callersChanges, seesOldValues ? Differs : Entry.IsModified);

    private bool Differs(IProperty property)
    {
        if (!Entry.IsModified(property))
        {
            return false;
        }

        return !Entry.CanHaveOriginalValue(property)
            || !ValueCopy.AreEqual(property, Entry.GetOriginalValue(property), Entry.GetCurrentValue(property));
    }
}
