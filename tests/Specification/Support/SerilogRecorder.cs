using Microsoft.Extensions.Logging;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Extensions.Logging;

namespace Interception.Tests;

/// <summary>Keeps each entry as Serilog gets it.</summary>
internal sealed class SerilogRecorder : ILogEventSink
{
    public List<LogEvent> Events { get; } = [];

    /// <summary>For each entry, its event id and the names of its fields.</summary>
    public IEnumerable<string> Fields => Events.Select(FieldsOf);

    public ILoggerFactory CreateFactory() =>
        new SerilogLoggerFactory(new LoggerConfiguration().MinimumLevel.Debug().WriteTo.Sink(this).CreateLogger());

    void ILogEventSink.Emit(LogEvent logEvent) => Events.Add(logEvent);

    private static string FieldsOf(LogEvent entry)
    {
        var id = ((StructureValue)entry.Properties["EventId"]).Properties.Single(property => property.Name == "Id").Value;
        return $"{id} {string.Join(' ', entry.Properties.Keys.Except(["EventId", "SourceContext"]).Order())}";
    }
}
