namespace Interception.EntityFrameworkCore;

/// <summary>A hook, and the registration that it is called on.</summary>
internal sealed record TrackerHook(DiscoveredClass Tracker, HookMethod Method);
