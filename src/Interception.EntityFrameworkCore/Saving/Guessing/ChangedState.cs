using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>A change of state that hooks have made: they have removed an entity, or cancelled its delete.</summary>
internal sealed class ChangedState
{
    private readonly EntityUndo _undo;
    private readonly bool _mayComeBack;
    private readonly List<(IUpdateEntry Owner, INavigationBase Navigation, object Item)> _severedLinks;

    public ChangedState(IUpdateAdapter tracker, EntityUndo undo)
    {
        _undo = undo;
        _mayComeBack = undo.After != EntityState.Detached || IsPartOfAnother(tracker, undo.Entry);
        var isRemoved = undo.After is EntityState.Deleted or EntityState.Detached;
        _severedLinks = isRemoved ? [.. SeveredLinks.MissingLinks(tracker, undo.Entry)] : [];
    }

    public bool TrySet(PutBackTarget target)
    {
        var entry = _undo.Entry;
        if (!_mayComeBack || !target.Tracks(entry) || entry.EntityState != _undo.Before)
        {
            return entry.EntityState == _undo.After;
        }

        entry.EntityState = _undo.After;
        _severedLinks.ForEach(link => SeveredLinks.Unlink(link.Owner, link.Navigation, link.Item));
        return true;
    }

    // Only an entity that is a part of another is detached again. Any other that a hook has taken out of the save stays
    // in, since the caller may have put right what the hook objected to.
    private static bool IsPartOfAnother(IUpdateAdapter tracker, IUpdateEntry entry)
    {
        var required = entry.EntityType.GetForeignKeys().Where(key => key.IsRequired).ToList();
        return required.Count > 0 && required.TrueForAll(key => tracker.FindPrincipal(entry, key) is not null);
    }
}
