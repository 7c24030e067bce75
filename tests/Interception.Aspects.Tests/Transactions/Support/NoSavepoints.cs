using System.Data.Common;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage;
using Logger = Microsoft.EntityFrameworkCore.Diagnostics.IDiagnosticsLogger<Microsoft.EntityFrameworkCore.DbLoggerCategory.Database.Transaction>;

namespace Interception.Aspects.Tests.Transactions;

/// <summary>Makes transactions like those of SQL Server with multiple active result sets.</summary>
public sealed class NoSavepoints(ISqlGenerationHelper sql) : IRelationalTransactionFactory
{
    public static void Use(DbContextOptionsBuilder options) => options.ReplaceService<IRelationalTransactionFactory, NoSavepoints>();

    public RelationalTransaction Create(
        IRelationalConnection connection, DbTransaction transaction, Guid transactionId, Logger logger, bool transactionOwned) =>
        new Plain(connection, transaction, transactionId, logger, transactionOwned, sql);

    private sealed class Plain(IRelationalConnection connection, DbTransaction transaction, Guid id, Logger logger, bool isOwned, ISqlGenerationHelper sql)
        : RelationalTransaction(connection, transaction, id, logger, isOwned, sql)
    {
        public override bool SupportsSavepoints => false;
    }
}
