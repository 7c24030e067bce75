using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// EF keeps one model for each context class in the process. This makes it one for each class and set of models.
/// </summary>
internal sealed class ModelSetKeyFactory<TInner>(IServiceProvider services) : IModelCacheKeyFactory
    where TInner : IModelCacheKeyFactory
{
    private readonly TInner _inner = ActivatorUtilities.CreateInstance<TInner>(services);

    public object Create(DbContext context, bool designTime) =>
        (_inner.Create(context, designTime), ModelSetExtension.Find(context));
}
