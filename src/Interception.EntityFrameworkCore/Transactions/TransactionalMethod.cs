using System.Collections.Concurrent;
using System.Data;

namespace Interception.EntityFrameworkCore;

/// <summary>One marked method of one container, with the marker's settings.</summary>
internal sealed class TransactionalMethod(string name, IsolationLevel isolation, bool commitsOnFailure)
{
    private readonly ConcurrentDictionary<int, bool> _warnings = [];

    public IsolationLevel Isolation => isolation;

    public bool CommitsOnFailure => commitsOnFailure;

    /// <summary>Returns true only the first time that it is asked about a warning.</summary>
    public bool IsFirstWarning(int id) => _warnings.TryAdd(id, true);

    public override string ToString() => $"[Transactional] {name}";
}
