using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Query;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Asks the database whether it would refuse a row as a duplicate. The error of the failed save cannot tell, since it
/// may name a whole batch.
/// </summary>
internal static class StoredRows
{
    public static IEnumerable<IReadOnlyList<IProperty>> UniqueColumnsOf(IEntityType type)
    {
        var indexes = type.GetIndexes()
            .Where(index => index.IsUnique && index.FindAnnotation(RelationalAnnotationNames.Filter)?.Value is null);
        return type.GetKeys().Select(key => key.Properties).Concat(indexes.Select(index => index.Properties));
    }

    public static async ValueTask<bool> AnyAsync(
        IUpdateEntry like, IEnumerable<(IProperty Column, object? Value)> values, PutBackTarget target)
    {
        var provider = like.Context.GetService<IAsyncQueryProvider>();
        var table = new EntityQueryRootExpression(provider, like.EntityType);
        var rows = provider.CreateQuery<object>(table).IgnoreQueryFilters();
        foreach (var (column, value) in values)
        {
            var name = column.Name;
            rows = rows.Where(row => Equals(EF.Property<object>(row, name), value));
        }

        return target.IsAsync ? await rows.AnyAsync(target.Token).ConfigureAwait(false) : rows.Any();
    }
}
