using Microsoft.Extensions.Logging;

namespace Interception;

/// <summary>
/// The library's own log for a container. Warnings wait here until the container can supply a logger.
/// </summary>
internal sealed class ContainerLog
{
    private readonly List<InterceptionProblem> _waiting = [];
    private readonly HashSet<string> _warned = [];
    private Lazy<SafeLogger>? _logger;

    public void Open(IServiceProvider services, InterceptionPlan plan)
    {
        InterceptionProblem[] waiting;
        lock (_waiting)
        {
            _logger = new(() => SafeLogger.From(services, nameof(Interception)));
            waiting = [.. _waiting];
        }

        Array.ForEach(waiting, Write);
        if (plan.Services.Count > 0)
        {
            Messages.PlanMade(_logger.Value, plan);
        }
    }

    public void Warn(InterceptionProblem problem)
    {
        lock (_waiting)
        {
            // A class may be checked again: by each request's scope, or each time that a factory comes back to it.
            if (problem.IsWarning && !_warned.Add(problem.ToString()))
            {
                return;
            }

            if (_logger is null)
            {
                _waiting.Add(problem);
                return;
            }
        }

        Write(problem);
    }

    private void Write(InterceptionProblem problem) =>
        Messages.ProblemFound(_logger!.Value.Insisting(LogLevel.Warning), problem);
}
