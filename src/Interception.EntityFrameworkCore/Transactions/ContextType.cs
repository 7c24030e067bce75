using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Checks at start-up that the marker's type argument leads to the context that the service works with.
/// </summary>
internal static class ContextType
{
    public static void Check(Type type, MarkerContext marker)
    {
        if (type.IsInterface)
        {
            marker.RefuseUnless(
                services => MayBeContext(type, services),
                $"{type.Name} is registered as a class that is no DbContext",
                HowToRegister(type));
        }
        else if (!typeof(DbContext).IsAssignableFrom(type))
        {
            marker.Refuse(
                $"{type.Name} is neither a DbContext nor an interface",
                "Name the context, or an interface that it implements.");
        }

        if (MakesItsOwnContexts(marker.TargetType, type))
        {
            marker.Refuse(
                $"the class gets its contexts from an IDbContextFactory<{type.Name}>, "
                    + $"and the transaction is on the scope's {type.Name}",
                $"Take {type.Name} in the constructor, or begin a transaction on the context that you create.");
        }
    }

    public static string HowToRegister(Type contract) =>
        "Register it as the context itself, "
            + $"as in AddScoped<{contract.Name}>(services => services.GetRequiredService<YourDbContext>()).";

    // What a factory returns shows only at the call. Running it here would construct a context outside any request.
    private static bool MayBeContext(Type contract, IServiceProvider services)
    {
        var supplied = IScopeAdapter.Of(services)?.Container.Adapter.Find(contract)?.Class;
        var isKnown = supplied is { IsInterface: false, IsAbstract: false };
        return !isKnown || typeof(DbContext).IsAssignableFrom(supplied);
    }

    private static bool MakesItsOwnContexts(Type service, Type context)
    {
        var taken = service.GetConstructors()
            .SelectMany(constructor => constructor.GetParameters())
            .Select(parameter => parameter.ParameterType)
            .ToList();
        var made = taken
            .SelectMany(type => type.GetInterfaces().Append(type))
            .Where(type => Types.Definition(type) == typeof(IDbContextFactory<>))
            .Select(factory => factory.GenericTypeArguments[0])
            .FirstOrDefault(type => context.IsInterface ? context.IsAssignableFrom(type) : context == type);
        return made is not null && !taken.Exists(type => type != typeof(object) && type.IsAssignableFrom(made));
    }
}
