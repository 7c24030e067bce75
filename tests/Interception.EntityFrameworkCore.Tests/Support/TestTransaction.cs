using System.Data.Common;
using System.Transactions;

namespace Interception.EntityFrameworkCore.Tests;

public enum TransactionKind
{
    None,
    Explicit,
    Borrowed,
    Ambient,
}

/// <summary>A caller's transaction, of each kind that EF joins. It rolls back unless it is committed.</summary>
public sealed class TestTransaction : IDisposable
{
    private readonly DbContext _context;
    private readonly DbTransaction? _borrowed;
    private readonly TransactionScope? _ambient;

    public TestTransaction(DbContext context, TransactionKind kind)
    {
        _context = context;
        switch (kind)
        {
            case TransactionKind.Explicit:
                context.Database.BeginTransaction();
                break;
            case TransactionKind.Borrowed:
                context.Database.OpenConnection();
                context.Database.UseTransaction(_borrowed = context.Database.GetDbConnection().BeginTransaction());
                break;
            case TransactionKind.Ambient:
                _ambient = new TransactionScope(TransactionScopeAsyncFlowOption.Enabled);
                break;
        }
    }

    public void Commit()
    {
        if (_borrowed is null)
        {
            _context.Database.CurrentTransaction?.Commit();
        }

        _borrowed?.Commit();
        _ambient?.Complete();
        _ambient?.Dispose();
    }

    public void Dispose()
    {
        _context.Database.CurrentTransaction?.Dispose();
        _ambient?.Dispose();
        if (_borrowed is not null)
        {
            _borrowed.Dispose();
            _context.Database.CloseConnection();
        }
    }
}
