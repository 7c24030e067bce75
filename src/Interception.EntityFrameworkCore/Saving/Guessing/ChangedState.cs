using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>Hooks have removed an entity, or called off its delete.</summary>
internal sealed class ChangedState
{
    private readonly EntityUndo _undo;
    private readonly bool _mayComeBack;
    private readonly List<(IUpdateEntry Owner, INavigationBase Navigation, object Item)> _cutLinks;

    public ChangedState(IUpdateAdapter tracker, EntityUndo undo)
    {
        _undo = undo;
        _mayComeBack = undo.After != EntityState.Detached || IsPartOfAnother(tracker, undo.Entry);
        _cutLinks = undo.After is EntityState.Deleted or EntityState.Detached ? [.. CutLinks.MissingLinks(tracker, undo.Entry)] : [];
    }

    public bool TrySet(PutBackTarget target)
    {
        var entry = _undo.Entry;
        if (!_mayComeBack || !target.Tracks(entry) || entry.EntityState != _undo.Before)
        {
            return entry.EntityState == _undo.After;
        }

        entry.EntityState = _undo.After;
        _cutLinks.ForEach(link => CutLinks.Unlink(link.Owner, link.Navigation, link.Item));
        return true;
    }

    // Any other entity that a hook has taken out of the save stays in: the caller may have put right what the hook objected to.
    private static bool IsPartOfAnother(IUpdateAdapter tracker, IUpdateEntry entry)
    {
        var required = entry.EntityType.GetForeignKeys().Where(key => key.IsRequired).ToList();
        return required.Count > 0 && required.TrueForAll(key => tracker.FindPrincipal(entry, key) is not null);
    }
}
