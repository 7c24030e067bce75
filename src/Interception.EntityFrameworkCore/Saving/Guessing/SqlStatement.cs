using System.Collections;
using System.Data.Common;
using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// A statement that a Pre hook has run through the context, and that a rollback to the save's savepoint has undone.
/// </summary>
internal sealed class SqlStatement(Attribution attribution, RecordedCommand command)
    : HookWork(attribution, attribution.KeyFor(typeof(DbCommand)), "an SQL statement")
{
    public RecordedCommand Command => command;

    public override PutBackOrder Order => PutBackOrder.Statement;

    public override int CountDifferences(HookWork other)
    {
        var theirs = ((SqlStatement)other).Command;
        if (command.Text != theirs.Text)
        {
            return int.MaxValue;
        }

        var comparer = StructuralComparisons.StructuralEqualityComparer;
        return command.Values.Zip(theirs.Values).Count(pair => !comparer.Equals(pair.First, pair.Second));
    }

    public override async ValueTask<bool> TryPutBackAsync(PutBackTarget target)
    {
        // EF takes the text for a format string.
        var text = command.Text
            .Replace("{", "{{", StringComparison.Ordinal)
            .Replace("}", "}}", StringComparison.Ordinal);
        var (database, parameters) = (Attribution.Triggers[0].Entry.Context.Database, command.RestoreParameters());
        if (target.IsAsync)
        {
            await database.ExecuteSqlRawAsync(text, parameters, target.Token).ConfigureAwait(false);
        }
        else
        {
            database.ExecuteSqlRaw(text, parameters);
        }

        return true;
    }
}
