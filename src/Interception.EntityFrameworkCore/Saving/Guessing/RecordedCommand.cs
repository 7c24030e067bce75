using System.Data.Common;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// A command that has run, and the transaction that it ran in. EF takes the parameters off a command afterwards, so
/// they can serve again.
/// </summary>
internal sealed class RecordedCommand(DbCommand command, object transaction)
{
    private readonly DbParameter[] _parameters = [.. command.Parameters.Cast<DbParameter>()];

    public string Text { get; } = command.CommandText;

    public object Transaction => transaction;

    /// <summary>
    /// The parameters' values when the command ran. They are kept apart, since a hook may use the parameters again with
    /// other values.
    /// </summary>
    public object?[] Values { get; } = [.. command.Parameters.Cast<DbParameter>().Select(parameter => parameter.Value)];

    public object[] RestoreParameters()
    {
        foreach (var (parameter, value) in _parameters.Zip(Values))
        {
            parameter.Value = value;
        }

        return [.. _parameters];
    }
}
