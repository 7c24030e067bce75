using System.Data.Common;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Notes each <c>ExecuteSql</c>, <c>ExecuteUpdate</c> and <c>ExecuteDelete</c> of a running Pre hook in its
/// <see cref="RunRecord"/>.
/// </summary>
internal sealed class HookSqlInterceptor : DbCommandInterceptor
{
    public static HookSqlInterceptor Instance { get; } = new();

    public override int NonQueryExecuted(DbCommand command, CommandExecutedEventData eventData, int result)
    {
        if (eventData.Context is { } context)
        {
            GuessingHooks.RunningIn(context)?.NoteCommand(command);
        }

        return result;
    }

    public override ValueTask<int> NonQueryExecutedAsync(
        DbCommand command,
        CommandExecutedEventData eventData,
        int result,
        CancellationToken cancellationToken = default) =>
        new(NonQueryExecuted(command, eventData, result));
}
