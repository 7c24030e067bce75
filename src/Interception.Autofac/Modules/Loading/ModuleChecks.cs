using System.Reflection;
using Autofac.Core;

namespace Interception.Autofac;

/// <summary>Finds what is wrong with modules themselves and with their imports.</summary>
internal sealed class ModuleChecks : Check
{
    private const BindingFlags Fields =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    public override IEnumerable<InterceptionProblem> OfContainer(InterceptedContainer container) =>
        ModuleSet.Of(RegistryScan.Of(container)) is { } set
            ? [.. set.Problems, .. MissingImports(set), .. Cycles(set)]
            : [];

    public static bool IsModuleClass(Type type) =>
        typeof(IModule).IsAssignableFrom(type) && type is { IsAbstract: false, ContainsGenericParameters: false };

    public static InterceptionProblem NotAModule(LoadedModule importer, Type? type) => new(
        ModuleProblemIds.ModuleNotLoadable,
        Names.Full(importer.Type),
        $"It imports {(type is null ? "null" : Names.Full(type))}, which is not a module that can have an instance.",
        "Import only concrete classes that derive from FeatureModule or from Autofac's Module.");

    public static InterceptionProblem NeedsArguments(Type module, string why) => new(
        ModuleProblemIds.ModuleNotLoadable,
        Names.Full(module),
        $"{why}, but it has no public constructor without parameters.",
        module.IsAssignableTo(typeof(IFeatureModule))
            ? $"Give it one, or register an instance: builder.RegisterModule(new {Names.Short(module)}(...))."
            : "Give it one, or leave it out there and register an instance: "
                + $"builder.RegisterModule(new {Names.Short(module)}(...)).");

    /// <summary>
    /// A problem if the second instance of a module would have been set up differently from the one that has loaded.
    /// </summary>
    public static InterceptionProblem? OtherSettings(LoadedModule loaded, IModule second)
    {
        var type = loaded.Type;
        var constructors = WovenClass.WithoutTwins(type.GetConstructors(Fields));
        var takesSettings = constructors.Any(constructor => constructor.GetParameters().Length > 0)
            || type.GetProperties().Any(property => property.SetMethod is { IsPublic: true });
        var ownClasses = Types.Hierarchy(type).TakeWhile(level => !Framework.IsThisLibrary(level));
        var fields = ownClasses.SelectMany(level => level.GetFields(Fields));
        return takesSettings && fields.Any(field => !Equals(field.GetValue(loaded.Instance), field.GetValue(second)))
            ? new(
                ModuleProblemIds.ModuleNotLoadable,
                Names.Full(type),
                "A module loads once, and this one is registered again with other settings, which would be lost.",
                "Register one instance, before any module that imports it.")
            : null;
    }

    /// <summary>The attributes on a module that nothing would act on.</summary>
    public static IEnumerable<InterceptionProblem> IneffectiveAttributes(LoadedModule module, ClassMetadata metadata)
    {
        var classAndMethods = metadata.Methods.Select(method => method.Metadata).Prepend(module.Metadata);
        var attributes = classAndMethods.SelectMany(found => found.Entries).Select(entry => entry.Attribute);
        foreach (var attribute in attributes.DistinctBy(attribute => attribute.GetType()))
        {
            var name = Names.Attribute(attribute.GetType());
            if (attribute is MarkerAttribute)
            {
                // The marker may be a guard, so this cannot be a warning.
                yield return new(
                    ModuleProblemIds.NoEffect,
                    Names.Full(module.Type),
                    $"{name} cannot run here: a module is not intercepted, "
                        + "and does not pass markers on to its classes.",
                    "Put it on the classes, or append it to them by a rule.")
                { IsFatal = true };
            }
            else if (!module.IsFeature && NeedsFeatureModule(attribute))
            {
                yield return new(
                    ModuleProblemIds.NoEffect,
                    Names.Full(module.Type),
                    $"{name} does nothing on a plain Autofac module.",
                    "Derive the module from FeatureModule.");
            }
        }
    }

    private static bool NeedsFeatureModule(Attribute attribute) =>
        attribute is ModuleGlobAttribute or ImportsAttribute or GlobalAttribute or IModuleExtension;

    private static IEnumerable<InterceptionProblem> MissingImports(ModuleSet set) =>
        from module in set.Own
        from type in module.ImportedTypes
        where set.Find(type) is null
        select NeedsArguments(type, $"{module.Name} imports it");

    private static List<InterceptionProblem> Cycles(ModuleSet set)
    {
        var problems = new List<InterceptionProblem>();
        var seen = new HashSet<LoadedModule>();
        var path = new List<LoadedModule>();
        Visit(set.Own.Reverse());
        return problems;

        void Visit(IEnumerable<LoadedModule> modules)
        {
            foreach (var module in modules)
            {
                if (path.IndexOf(module) is >= 0 and var start)
                {
                    var cycle = string.Join(" -> ", path[start..].Append(module).Select(step => step.Name));
                    problems.Add(new(
                        ModuleProblemIds.ImportCycle,
                        Names.Full(module.Type),
                        $"Its imports lead back to it: {cycle}.",
                        "Remove one of these imports, and move what both sides need to a module that both import."));
                }
                else if (seen.Add(module))
                {
                    path.Add(module);
                    Visit(module.Imports);
                    path.RemoveAt(path.Count - 1);
                }
            }
        }
    }
}
