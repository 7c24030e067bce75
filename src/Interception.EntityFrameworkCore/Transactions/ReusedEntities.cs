using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Metadata;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Warns of a method that keeps an entity from a failed attempt, as in <c>_product ??= db.Products.Find(id)</c>. The
/// failure has detached that entity, so what the next attempt does to it is not saved.
/// </summary>
internal sealed class ReusedEntities : IDisposable
{
    private readonly TransactionalCall _call;
    private readonly ChangeTracker _tracker;
    private readonly Dictionary<object, IEntityType> _modified = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<IEntityType> _typesTracked = [];

    public ReusedEntities(TransactionalCall call)
    {
        (_call, _tracker) = (call, call.Context.ChangeTracker);
        _tracker.StateChanged += OnStateChanged;
        if (LastFailure is not null)
        {
            _tracker.Tracked += OnTracked;
        }
    }

    private Failure? LastFailure => PastFailures.Find(_call.Context)?.Changes.GetValueOrDefault(_call.Method);

    /// <summary>
    /// Remembers what the attempt has changed. Call it before the tracker is put back. It never throws.
    /// </summary>
    public void NoteFailure()
    {
        try
        {
            // This detects the changes that were not saved.
            _tracker.HasChanges();

            // An attempt that has used a kept entity does not know of it, so the record of the first attempt stays.
            if (_modified.Count > 0 && !(LastFailure is { } earlier && _call.Arguments.AreSameAs(earlier.Arguments)))
            {
                var changed = _modified.Select(pair => new Changed(pair.Key, pair.Value));
                PastFailures.Of(_call.Context).Changes[_call.Method] = new(_call.Arguments, [.. changed]);
            }
        }
        catch (Exception)
        {
            // EF refuses some changes, such as that of a key. A lost warning must not keep the tracker from being put
            // back.
        }

        Dispose();
    }

    /// <summary>
    /// Warns if this attempt has used an entity that the failed one had changed. Call it when the attempt has
    /// succeeded.
    /// </summary>
    public void WarnOfLostChanges()
    {
        if (PastFailures.Find(_call.Context)?.Changes.Remove(_call.Method, out var failure) is not true)
        {
            return;
        }

        // A repeat that sets the same value again leaves no trace on the entity. The only sign is that it has loaded no
        // entity of that type.
        var isRepeat = _call.Arguments.AreSameAs(failure!.Arguments);
        var tracked = _tracker.Entries().Select(entry => entry.Entity).ToHashSet(ReferenceEqualityComparer.Instance);
        var lost = failure.Entities.Find(changed =>
            !tracked.Contains(changed.Entity)
            && (changed.HasChangedAgain() || (isRepeat && !_typesTracked.Contains(changed.Type))));
        if (lost is not null)
        {
            _call.Log.KeptEntityNotSaved(lost.Type.ClrType);
        }
    }

    public void Dispose()
    {
        _tracker.StateChanged -= OnStateChanged;
        _tracker.Tracked -= OnTracked;
    }

    private void OnStateChanged(object? sender, EntityStateChangedEventArgs e)
    {
        if (e.NewState == EntityState.Modified)
        {
            _modified[e.Entry.Entity] = e.Entry.Metadata;
        }
    }

    private void OnTracked(object? sender, EntityTrackedEventArgs e) => _typesTracked.Add(e.Entry.Metadata);

    /// <summary>The arguments of a failed attempt, and the entities that it had modified.</summary>
    internal sealed record Failure(OriginalArguments Arguments, List<Changed> Entities);

    /// <summary>An entity, and its values when the attempt failed.</summary>
    internal sealed class Changed(object entity, IEntityType type)
    {
        private readonly List<(IProperty Property, object? Value)> _values =
        [
            .. type.GetProperties()
                .Where(property => !property.IsShadowProperty())
                .Select(property => (property, property.GetValueComparer().Snapshot(Read(entity, property)))),
        ];

        public object Entity => entity;

        public IEntityType Type => type;

        public bool HasChangedAgain() =>
            _values.Exists(was => !was.Property.GetValueComparer().Equals(was.Value, Read(entity, was.Property)));

        private static object? Read(object entity, IProperty property) => property.GetGetter().GetClrValue(entity);
    }
}
