namespace ShopApi.Features.Outbox;

// begin-snippet: outbox-root
public abstract class AggregateRoot
{
    private readonly List<object> _events = [];      // not mapped

    public object[] TakeEvents()
    {
        var events = _events.ToArray();
        _events.Clear();
        return events;
    }

    protected void Raise(object domainEvent) => _events.Add(domainEvent);
}
// end-snippet
