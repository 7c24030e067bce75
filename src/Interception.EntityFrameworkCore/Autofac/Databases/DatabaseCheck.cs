using System.Reflection;
using Autofac.Core;
using Autofac.Core.Activators.Reflection;
using Interception.Autofac;
using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Checks at build that every model has a connection and a table, and that every injected set and context has one
/// connection.
/// </summary>
internal sealed class DatabaseCheck(DatabaseSetup setup) : Check
{
    private bool _isModelChecked;

    public override IEnumerable<InterceptionProblem> OfContainer(InterceptedContainer container)
    {
        var scan = RegistryScan.Of(container);
        var injections = scan.Own.SelectMany(registration => Injections(registration, scan));

        // A child scope that shares the set-up has only its own registrations to add.
        if (_isModelChecked)
        {
            return injections;
        }

        _isModelChecked = true;
        return
        [
            .. UnknownConnections(),
            .. MissingContexts(container),
            .. ContextsWithoutOptions(),
            .. SharedTables(),
            .. UnregisteredTrackers(container),
            .. injections,
        ];
    }

    // Any attribute that is not the framework's may be one that selects a keyed service, such as [KeyFilter].
    private static bool HasKey(ParameterInfo parameter) => parameter.CustomAttributes
        .Any(data => data.AttributeType.Namespace?.StartsWith("System.", StringComparison.Ordinal) != true);

    private static bool TakesOptions(Type contextType)
    {
        const BindingFlags All = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
        var code = contextType.GetConstructors(All).SelectMany(Instruction.Of);
        return code.Any(instruction => instruction.Operand is ConstructorInfo called && PassesOptions(called));
    }

    private static bool PassesOptions(ConstructorInfo called) =>
        called.DeclaringType!.IsAssignableTo(typeof(DbContext)) && Array.Exists(called.GetParameters(), MayBeOptions);

    private static bool MayBeOptions(ParameterInfo parameter) =>
        !parameter.ParameterType.IsPrimitive && parameter.ParameterType != typeof(string);

    private IEnumerable<InterceptionProblem> UnknownConnections()
    {
        var known = setup.Databases.Count == 0
            ? "No connection is registered."
            : $"The known connections are: {Database.Describe(setup.Databases)}.";
        return
            from models in setup.Groups
            where setup.Databases.All(database => database.Name != models.Connection)
            let nameArgument = models.Connection is null ? "" : $"\"{models.Connection}\", "
            select new InterceptionProblem(
                DataProblemIds.UnknownConnection,
                Names.Full(models.Module),
                $"[AutoModels] is for {Database.Describe(models.Connection)}, which is not registered. {known}",
                $"Call builder.RegisterDatabase({nameArgument}db => ...)"
                + (setup.Databases.Count == 0 ? "." : ", or set Connection to a known one."));
    }

    private IEnumerable<InterceptionProblem> MissingContexts(InterceptedContainer container) =>
        from database in setup.Databases
        where database.ContextType != typeof(ModelContext)
        let options = typeof(DbContextOptions<>).MakeGenericType(database.ContextType)
        let missing = Array.Find([database.ContextType, options], type => !container.CanSupply(type))
        where missing is not null
        select new InterceptionProblem(
            DataProblemIds.UnknownConnection,
            Names.Full(database.ContextType),
            $"It is the context of {Database.Describe(database.Name)}, but {Names.Short(missing)} is not registered.",
            "Pass its options to RegisterDatabase, "
                + $"or call services.AddDbContext<{Names.Short(database.ContextType)}>(...).");

    private IEnumerable<InterceptionProblem> ContextsWithoutOptions() =>
        from database in setup.Databases
        where !database.ContextType.IsAbstract && !TakesOptions(database.ContextType)
        select new InterceptionProblem(
            DataProblemIds.UnknownConnection,
            Names.Full(database.ContextType),
            $"It is the context of {Database.Describe(database.Name)}, but takes no options, "
                + "which are what brings its trackers and models.",
            $"Give it a constructor that takes DbContextOptions<{Names.Short(database.ContextType)}> "
                + "and passes them to its base.");

    private IEnumerable<InterceptionProblem> SharedTables() =>
        from database in setup.Databases
        let models = setup.ModelsOf(database.Name)
        where models.Classes.Count > 0
        from shared in new TableCheck(models, database.ContextType).Shared()
        select new InterceptionProblem(
            DataProblemIds.SharedTable,
            Names.Full(shared.Classes[0]),
            $"{string.Join(" and ", shared.Classes.Select(Names.Full))} would share the table \"{shared.Table}\" of "
                + $"{Database.Describe(database.Name)}.",
            "Give the newer class another table, with [Table(\"...\")] or ToTable in its configuration.");

    private IEnumerable<InterceptionProblem> UnregisteredTrackers(InterceptedContainer container) =>
        from tracker in setup.Groups.SelectMany(models => models.Trackers)
        where !container.Discovery.Providers.Any(provider =>
            tracker.IsAssignableFrom(provider.Type) || Types.Definition(provider.Type) == tracker)
        select new InterceptionProblem(
            DataProblemIds.TrackerNeverRuns,
            Names.Full(tracker),
            "The event tracker lies among the models, but [AutoModels] does not register it, and nothing else does.",
            "Match it with [AutoProviders], or leave it out of [AutoModels] with Exclude.");

    // Checks the sets and contexts that a registration's constructor takes. A registration with a lambda or parameters
    // of its own cannot be checked here, and fails when it is resolved.
    private IEnumerable<InterceptionProblem> Injections(IComponentRegistration registration, RegistryScan scan)
    {
        if (registration.Activator is not ReflectionActivator activator
            || AutofacInternals.OwnParametersOf(activator).Length > 0
            || WovenClass.WithoutTwins(activator.LimitType.GetConstructors()) is not [var constructor])
        {
            yield break;
        }

        foreach (var parameter in constructor.GetParameters())
        {
            if (ProblemOf(parameter, scan) is var (cause, fix))
            {
                var consumer = Names.Full(Proxy.GetOriginalType(activator.LimitType));
                var message = $"Its constructor takes '{parameter.Name}', but {cause}";
                yield return new(DataProblemIds.NoSingleConnection, consumer, message, fix);
            }
        }
    }

    private (string Cause, string Fix)? ProblemOf(ParameterInfo parameter, RegistryScan scan)
    {
        var type = parameter.ParameterType;
        if (DatabaseSource.CandidatesFor(type, setup) is not { Count: not 1 } candidates || HasKey(parameter))
        {
            return null;
        }

        var service = new TypedService(type);
        if (candidates.Count > 1)
        {
            return IsRegisteredByHand(service, scan) ? null : DatabaseSource.Ambiguity(type, candidates);
        }

        if (parameter.HasDefaultValue || scan.Registry.IsRegistered(service))
        {
            return null;
        }

        return DatabaseSource.EntityOf(type) is { } entity ? ProblemOfMissingSet(entity) : ProblemOfMissingContext();
    }

    private (string Cause, string Fix)? ProblemOfMissingSet(Type entity)
    {
        // A model whose connection is unknown has been reported already.
        if (setup.Groups.Any(group => group.Classes.Contains(entity)))
        {
            return null;
        }

        return (
            $"{Names.Full(entity)} is not a model of any connection.",
            "Put [AutoModels] on its module, with a glob that matches it.");
    }

    private (string Cause, string Fix)? ProblemOfMissingContext()
    {
        if (setup.Databases.Count == 0)
        {
            return null;
        }

        return (
            $"the connection that it would come from has a context class that is no {nameof(ModelContext)}.",
            "Take that class instead.");
    }

    private static bool IsRegisteredByHand(Service service, RegistryScan? scan) =>
        scan is not null
        && (scan.Own.Any(registration => registration.Services.Contains(service))
            || IsRegisteredByHand(service, scan.Parent));
}
