using System.Data;
using Microsoft.EntityFrameworkCore.Query;

namespace Interception.EntityFrameworkCore;

/// <summary>Results that read from the database when the caller uses them, which is after the transaction.</summary>
internal static class LazyResults
{
    private static readonly Type[] Contracts =
        [typeof(IQueryable), typeof(IAsyncEnumerable<>), typeof(IAsyncEnumerator<>), typeof(IDataReader)];

    public static bool IsLazy(Type type) =>
        type.GetInterfaces().Append(type).Select(Types.Definition).Any(Contracts.Contains);

    /// <summary>
    /// Throws if the result is an EF query that its declared type hid from start-up, as <see cref="IEnumerable{T}"/>
    /// does.
    /// </summary>
    public static void Refuse<T>(T result, TransactionalCall call)
    {
        if (result is IQueryable { Provider: IAsyncQueryProvider })
        {
            throw new InvalidOperationException(
                $"{call} returned a query, which would run after the transaction has ended. End it with ToList().");
        }
    }
}
