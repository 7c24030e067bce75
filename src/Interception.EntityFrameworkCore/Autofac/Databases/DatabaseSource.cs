using Autofac;
using Autofac.Builder;
using Autofac.Core;
using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Supplies each connection's context and sets, keyed by its name, and unkeyed where that is not ambiguous.
/// </summary>
internal sealed class DatabaseSource(DatabaseSetup setup) : IRegistrationSource
{
    public bool IsAdapterForIndividualComponents => false;

    /// <summary>
    /// The connections that an unkeyed request for the type could mean. Null if it is neither a set nor
    /// <see cref="ModelContext"/>.
    /// </summary>
    public static List<Database>? CandidatesFor(Type type, DatabaseSetup setup)
    {
        if (type == typeof(ModelContext))
        {
            var standard = setup.Databases.FirstOrDefault(database => database.Name is null);
            var meant = standard is null ? setup.Databases : [standard];
            return meant is [var only] && !Offers(only, type, setup) ? [] : [.. meant];
        }

        return EntityOf(type) is null ? null : [.. setup.Databases.Where(database => Offers(database, type, setup))];
    }

    public static Type? EntityOf(Type type)
    {
        var isSet = type.IsConstructedGenericType && type.GetGenericTypeDefinition() == typeof(DbSet<>);
        return isSet ? type.GenericTypeArguments[0] : null;
    }

    /// <summary>What is wrong with an unkeyed request that several connections could answer.</summary>
    public static (string Cause, string Fix) Ambiguity(Type type, List<Database> candidates) => (
        $"{Names.Short(type)} could come from any of these connections: {Database.Describe(candidates)}.",
        $"Ask for it by the connection's name, as with IIndex<string, {Names.Short(type)}>"
        + (candidates.Exists(database => database.Name is null)
            ? ", or take the default connection's context and call Set<T>()."
            : "."));

    public IEnumerable<IComponentRegistration> RegistrationsFor(
        Service service, Func<Service, IEnumerable<ServiceRegistration>> registrationAccessor)
    {
        var candidates = service switch
        {
            KeyedService { ServiceKey: string name } keyed => CandidatesNamed(name, keyed.ServiceType),
            TypedService typed => CandidatesFor(typed.ServiceType, setup),
            _ => null,
        };
        if (candidates is null or [])
        {
            return [];
        }

        // The context's own registration shares and disposes it.
        var type = ((IServiceWithType)service).ServiceType;
        var select = Selector(type);
        var registration = RegistrationBuilder.ForDelegate(
            type, (context, _) => select(Only(candidates, type).Resolve(context)));
        return [registration.As(service).ExternallyOwned().CreateRegistration()];
    }

    private static bool Offers(Database database, Type type, DatabaseSetup setup) =>
        EntityOf(type) is { } entity
            ? setup.ModelsOf(database.Name).Classes.Contains(entity)
                || SetProperties.Of(database.ContextType).Any(property => property.Entity == entity)
            : type.IsSubclassOf(typeof(DbContext)) && type.IsAssignableFrom(database.ContextType);

    private static Database Only(List<Database> candidates, Type type)
    {
        if (candidates is [var only])
        {
            return only;
        }

        var (cause, fix) = Ambiguity(type, candidates);
        throw new InterceptionException([new(DataProblemIds.NoSingleConnection, Names.Short(type), cause, fix)]);
    }

    private static Func<DbContext, object> Selector(Type type)
    {
        if (EntityOf(type) is not { } entity)
        {
            return context => context;
        }

        var setOf = typeof(DatabaseSource).GetMethod(nameof(SetOf), MethodScanner.Declared)!;
        return setOf.MakeGenericMethod(entity).CreateDelegate<Func<DbContext, object>>();
    }

    private static DbSet<TEntity> SetOf<TEntity>(DbContext context)
        where TEntity : class => context.Set<TEntity>();

    private List<Database> CandidatesNamed(string name, Type type) =>
        [.. setup.Databases.Where(database => database.Name == name && Offers(database, type, setup))];
}
