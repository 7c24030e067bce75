using System.ComponentModel.DataAnnotations.Schema;
using System.Reflection;
using Autofac.Core;
using Interception.Autofac;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Sorts what one <see cref="AutoModelsAttribute"/> matches into entities, configurations and the rest.
/// </summary>
internal sealed class ModelSearch(AutoModelsAttribute attribute, ModuleContext context)
{
    private static readonly Type[] NeverEntities =
    [
        typeof(Exception), typeof(Attribute), typeof(IModule), typeof(DbContext),
        typeof(Migration), typeof(ModelSnapshot), typeof(IDesignTimeDbContextFactory<DbContext>),
    ];

    public ModelGroup Run()
    {
        var trackers = new List<Type>();
        var matched = context.Match(attribute, "entity", type =>
        {
            trackers.AddRange(IsTracker(type) && Types.IsConcrete(type) ? [type] : []);
            return IsEntity(type) || IsConfiguration(type);
        });

        var entities = matched.Where(IsEntity).Union(matched.SelectMany(ModelSet.ConfiguredBy));
        var classes = entities.Where(type => !IsExcluded(type)).ToHashSet();
        var configurations = matched.Union(ConfigurationsBeside(classes))
            .Where(type => IsConfiguration(type) && ModelSet.ConfiguredBy(type).Any(classes.Contains))
            .ToList();
        context.Reserve(classes);

        // Start-up checks only registered classes, and an entity is a likely place for a [Pre] or [Post] that would
        // never run.
        foreach (var problem in classes.Where(MarkerSearch.IsMarked).SelectMany(HookProblemsOf))
        {
            context.Report(problem);
        }

        var buildable = configurations.FindAll(IsBuildable);
        return new ModelGroup(context.Module.Type, attribute.Connection, [.. classes], buildable, trackers);
    }

    private static bool IsTracker(Type type) => type.IsDefined(typeof(ITrackerAttribute), inherit: true);

    private static IEnumerable<InterceptionProblem> HookProblemsOf(Type type) =>
        new TrackerReader(ClassMetadataBuilder.Build(type, [], false)).Problems;

    private static bool LiesAtOrBelow(Type type, Type entity) =>
        $"{type.Namespace}.".StartsWith($"{entity.Namespace}.", StringComparison.Ordinal);

    private static bool IsConfiguration(Type type) =>
        type is { IsClass: true, IsAbstract: false, ContainsGenericParameters: false }
        && ModelSet.ConfiguredBy(type).Any();

    // An abstract base class counts as shared code unless it has [Table]. As an entity it would put all classes that
    // derive from it in one table.
    private static bool IsEntity(Type type) =>
        (Types.IsConcrete(type) || (type.IsClass && type.IsDefined(typeof(TableAttribute), inherit: false)))
        && !type.ContainsGenericParameters
        && !Array.Exists(NeverEntities, kind => kind.IsAssignableFrom(type))
        && !IsConfiguration(type)
        && !IsTracker(type)
        && !ModelSet.IsOptedOut(type)
        && ClassKinds.InjectableOf(type) is null;

    private bool IsExcluded(Type type)
    {
        var entry = new AssemblyTypes.Entry(type.FullName!.Replace('+', '.'), type.Namespace ?? "", type, null);
        return Array.Exists(attribute.Exclude, pattern => new ModuleGlob(pattern, context.Module.Type).IsMatch(entry));
    }

    /// <summary>
    /// The configurations in the classes' namespaces and below, which a pattern such as <c>Models/*Entity</c> passes
    /// over.
    /// </summary>
    private IEnumerable<Type> ConfigurationsBeside(HashSet<Type> classes)
    {
        var ownClasses = classes.Where(type => type.Assembly == context.Module.Type.Assembly && !type.IsGenericType);
        var patterns = ownClasses.Select(type => $"/{type.Namespace}/**").Distinct().ToArray();
        if (patterns.Length == 0)
        {
            return [];
        }

        // Taking the classes themselves too keeps a namespace without configurations from being reported.
        var namespaces = new AutoModelsAttribute(patterns) { Exclude = attribute.Exclude };
        var nearby = context.Match(namespaces, "entity", type => classes.Contains(type) || IsConfiguration(type));
        return nearby.Where(type =>
            ModelSet.ConfiguredBy(type).Any(entity => classes.Contains(entity) && LiesAtOrBelow(type, entity)));
    }

    private bool IsBuildable(Type configuration)
    {
        const BindingFlags All = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
        if (configuration.GetConstructor(All, []) is not null)
        {
            return true;
        }

        // Without the configuration the tables would come out differently, so this cannot be a warning.
        context.Report(new(
            DataProblemIds.ConfigurationNotBuildable,
            Names.Full(configuration),
            "The configuration has no constructor without parameters, and a model is shared by all scopes, "
                + "so it cannot take services.",
            "Give it such a constructor, or leave it out with Exclude and apply it in OnModelCreating.")
        { IsFatal = true });
        return false;
    }
}
