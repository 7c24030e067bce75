using System.Data;
using System.Data.Common;
using System.Transactions;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Storage;
using IsolationLevel = System.Data.IsolationLevel;

namespace Interception.EntityFrameworkCore;

/// <summary>The transaction that a context is in: one of EF's, one of System.Transactions, or none.</summary>
internal readonly record struct ContextTransaction(IDbContextTransaction? Explicit, Transaction? Ambient)
{
    public bool IsNone => Explicit is null && Ambient is null;

    public DbTransaction? Underlying => (Explicit as IInfrastructure<DbTransaction>)?.Instance;

    /// <summary>The transaction's isolation level. Unspecified if the provider has no levels.</summary>
    public IsolationLevel Isolation => Ambient is null
        ? Underlying?.IsolationLevel ?? IsolationLevel.Unspecified
        : Enum.Parse<IsolationLevel>(Ambient.IsolationLevel.ToString());

    // The provider is asked for the ambient one, since a connection string can opt out of it.
    public static ContextTransaction Of(DbContext context)
    {
        if (context.Database.CurrentTransaction is { } transaction)
        {
            return new(transaction, null);
        }

        var manager = context.GetService<IDbContextTransactionManager>() as ITransactionEnlistmentManager;
        return new(null, manager?.EnlistedTransaction ?? manager?.CurrentAmbientTransaction);
    }

    public bool IsSharedWith(ContextTransaction other) =>
        Underlying is null ? this == other : Underlying == other.Underlying;

    /// <summary>Whether the context still counts on this transaction, although its connection is gone.</summary>
    public bool HasLostConnection(DbContext context)
    {
        try
        {
            return Explicit is RelationalTransaction
                && context.Database.CurrentTransaction == Explicit
                && context.Database.GetDbConnection().State is ConnectionState.Closed or ConnectionState.Broken;
        }
        catch (ObjectDisposedException)
        {
            return false;
        }
    }
}
