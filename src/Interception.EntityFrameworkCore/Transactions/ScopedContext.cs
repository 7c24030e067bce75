using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// The context that a scope supplies for the marker's type argument, which is the context's class or one of its
/// interfaces.
/// </summary>
internal sealed class ScopedContext<TContext>(TContext service)
    where TContext : class
{
    private bool _isShared;

    /// <exception cref="InvalidOperationException">
    /// The scope has supplied no context, or not the one that the service has.
    /// </exception>
    public DbContext For(TransactionalMethod method, IServiceProvider services)
    {
        var name = typeof(TContext).Name;
        if (service is not DbContext context)
        {
            throw new InvalidOperationException(
                $"{method} cannot run: the container supplies {name} as {service.GetType().Name}, "
                    + $"which is no DbContext. {ContextType.HowToRegister(typeof(TContext))}");
        }

        // A second resolve shows whether the scope shares its context. One success is proof enough.
        _isShared = _isShared
            || services.GetService(typeof(TContext)) is not { } again
            || ReferenceEquals(again, context);
        return _isShared ? context : throw new InvalidOperationException(
            $"{method} cannot run: the container makes a new {name} for each class that takes one, "
                + "so the transaction would not be on the service's. "
            + $"Register {name} as scoped.");
    }
}
