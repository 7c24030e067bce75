using System.Reflection;

namespace Interception;

/// <summary>Connects the woven methods of one class's objects to their chains.</summary>
internal sealed class Attacher
{
    private readonly (FieldInfo Field, WovenEntry?[] Entries)[] _levels;
    private readonly Dictionary<Type, WovenEntry?[]> _byOwner = [];

    /// <param name="metadata">The class.</param>
    /// <param name="calls">What to run. Each of the methods is woven.</param>
    public Attacher(ClassMetadata metadata, IEnumerable<CallPlan> calls)
    {
        Class = metadata;
        foreach (var call in calls)
        {
            var owner = WovenType.Of(call.Method.DeclaringType!)!;
            EntriesFor(owner)[owner.PlaceOf(call.Method)] = new WovenEntry(call);
        }

        // Every level, so that nothing is left of an earlier attachment.
        var levels = WovenClass.Of(metadata.Class.Type)!.Levels;
        _levels = Array.ConvertAll(levels, level => (level.Field!, EntriesFor(level)));
    }

    /// <summary>The metadata under which the objects are intercepted.</summary>
    public ClassMetadata Class { get; }

    /// <summary>Whether the woven methods do all that is planned, with no proxy.</summary>
    public bool IsComplete { get; init; }

    /// <summary>Whether any object has been attached.</summary>
    public bool HasAttached { get; private set; }

    public void Attach(object target, ObjectContext context, bool mayBeShared)
    {
        HasAttached = true;
        foreach (var (field, entries) in _levels)
        {
            field.SetValue(target, new Attachment(target, context, this, entries) { MayBeShared = mayBeShared });
        }
    }

    /// <summary>Null if none of the type's methods is intercepted.</summary>
    public WovenEntry?[]? EntriesOf(Type owner) => _byOwner.GetValueOrDefault(owner);

    private WovenEntry?[] EntriesFor(WovenType owner) =>
        EntriesOf(owner.Type) ?? (_byOwner[owner.Type] = new WovenEntry?[owner.MethodCount]);
}
