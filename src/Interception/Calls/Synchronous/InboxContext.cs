namespace Interception;

/// <summary>
/// Stands in for a blocked caller's own context, so that an await which would come back to that one cannot deadlock.
/// </summary>
internal sealed class InboxContext(CallerInbox inbox, SynchronizationContext? replaced) : SynchronizationContext
{
    public SynchronizationContext? Replaced => replaced;

    /// <summary>The application's own context, behind any number of these. Null if the caller has none.</summary>
    public SynchronizationContext? Original => replaced is InboxContext outer ? outer.Original : replaced;

    public override void Post(SendOrPostCallback d, object? state) => inbox.Post(() => d(state), elsewhere: replaced);

    public override SynchronizationContext CreateCopy() => this;
}
