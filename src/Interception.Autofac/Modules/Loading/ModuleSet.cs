using System.Collections.Concurrent;
using System.Reflection;

namespace Interception.Autofac;

/// <summary>The modules of one registry, and what was found out while they loaded.</summary>
/// <param name="parent">The nearest enclosing registry's set.</param>
/// <param name="log">The container's log.</param>
internal sealed class ModuleSet(ModuleSet? parent, ContainerLog log)
{
    /// <summary>The metadata key of the one registration by which a scan finds its set.</summary>
    public const string Key = "__InterceptionModuleSet";

    private readonly OrderedDictionary<Type, LoadedModule> _modules = [];
    private readonly ConcurrentDictionary<Assembly, AssemblyTypes> _types = parent?._types ?? new();
    private readonly HashSet<string> _warned = [];

    /// <summary>The modules that were loaded into this very registry, each after its imports.</summary>
    public IEnumerable<LoadedModule> Own =>
        LoadedModule.ImportsFirst(_modules.Values).Where(module => _modules.ContainsKey(module.Type));

    /// <summary>
    /// The feature modules among <see cref="Own"/>. They are looked up only when the sequence is read.
    /// </summary>
    public IEnumerable<ModuleRegistration> Features
    {
        get
        {
            foreach (var module in Own.Where(module => module.IsFeature))
            {
                yield return new(module.Instance, module.Discovered!);
            }
        }
    }

    public List<InterceptionProblem> Problems { get; } = [];

    /// <summary>The classes that an extension has taken, such as entities, which no glob makes a provider.</summary>
    public HashSet<Type> Reserved { get; } = [.. parent?.Reserved ?? []];

    /// <summary>The set of the scan's registry. Null if no module was loaded into that very registry.</summary>
    public static ModuleSet? Of(RegistryScan scan)
    {
        var holder = scan.Own.FirstOrDefault(registration => registration.Activator.LimitType == typeof(ModuleSet));
        return (ModuleSet?)holder?.Metadata[Key];
    }

    public LoadedModule? Find(Type module) => _modules.GetValueOrDefault(module) ?? parent?.Find(module);

    public void Add(LoadedModule module) => _modules.Add(module.Type, module);

    public AssemblyTypes TypesOf(Assembly assembly) => _types.GetOrAdd(assembly, static key => new AssemblyTypes(key));

    public GlobSearch SearchFor(LoadedModule module) =>
        new(module.Type, TypesOf(module.Type.Assembly), Problems.Add, Warn);

    /// <summary>Logs a problem that does not keep the container from building, once.</summary>
    public void Warn(InterceptionProblem problem)
    {
        if (_warned.Add(problem.ToString()))
        {
            log.Warn(problem);
        }
    }
}
