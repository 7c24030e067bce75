namespace UseCases.Application;

/// <summary>A remote service, which fails now and then.</summary>
public interface ICalendar
{
    Task<bool> IsDayOffAsync(DateOnly day, CancellationToken cancellationToken);
}
