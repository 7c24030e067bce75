namespace Interception.EntityFrameworkCore;

/// <summary>The hooks that run for one event of one entity type.</summary>
internal sealed class EventHooks
{
    private readonly TrackerHook[][] _preByStage;

    /// <param name="pre">The Pre hooks in their order, each with its mode.</param>
    /// <param name="post">The Post hooks in their order.</param>
    public EventHooks(List<(TrackerHook Hook, FailedSave Mode)> pre, TrackerHook[] post)
    {
        var stages = pre.Index().ToLookup(use => StageOf(use.Item.Mode, pre[..use.Index]), use => use.Item.Hook);
        _preByStage = Array.ConvertAll(Enum.GetValues<PreStage>(), stage => stages[stage].ToArray());
        FirstStage = stages.Min(stage => (PreStage?)stage.Key);
        Post = post;
        PostTakesChange = Array.Exists(post, hook => hook.Method.TakesChange);
        ScopedTracker = pre.Select(use => use.Hook).Concat(post).FirstOrDefault(NeedsScope)?.Tracker;
    }

    /// <summary>The earliest stage that has a Pre hook, or null if there is no Pre hook.</summary>
    public PreStage? FirstStage { get; }

    public TrackerHook[] Post { get; }

    public bool IsEmpty => FirstStage is null && Post.Length == 0;

    public bool PostTakesChange { get; }

    /// <summary>A tracker that has to come from the saving context's own scope, if there is one.</summary>
    public DiscoveredClass? ScopedTracker { get; }

    /// <summary>The Pre hooks of one stage, in their order.</summary>
    public TrackerHook[] Pre(PreStage stage) => _preByStage[(int)stage];

    private static PreStage StageOf(FailedSave mode, List<(TrackerHook Hook, FailedSave Mode)> earlier) => mode switch
    {
        FailedSave.Keep => PreStage.Keep,
        FailedSave.Undo when earlier.Exists(use => use.Mode == FailedSave.Unspecified) => PreStage.UndoAfterUnspecified,
        FailedSave.Undo => PreStage.Undo,
        _ => PreStage.Unspecified,
    };

    private static bool NeedsScope(TrackerHook hook) => hook.Tracker.Lifetime != Lifetime.Singleton;
}
