using UseCases.Application;

namespace UseCases;

/// <summary>Stands in for a remote calendar, so that the sample runs with no other service.</summary>
internal sealed class WeekendCalendar : ICalendar
{
    public Task<bool> IsDayOffAsync(DateOnly day, CancellationToken cancellationToken) =>
        Task.FromResult(day.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday);
}
