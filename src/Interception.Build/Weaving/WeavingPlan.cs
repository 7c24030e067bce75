using Mono.Cecil;

namespace Interception.Build;

/// <summary>
/// Decides which types of a module are woven and which of their methods get a prologue, and then weaves them.
/// </summary>
internal sealed class WeavingPlan
{
    private readonly Dictionary<TypeDefinition, HashSet<string>> _markedNames = [];
    private readonly HashSet<TypeDefinition> _withAccessors = [];
    private readonly Dictionary<TypeDefinition, List<Predicate<MethodDefinition>>> _guarded = [];
    private readonly ClassSelection _selection;
    private readonly Hierarchy _hierarchy;
    private readonly Markers _markers;
    private readonly Obstacles _obstacles;

    public WeavingPlan(ClassSelection selection, Hierarchy hierarchy, Markers markers)
    {
        _selection = selection;
        _hierarchy = hierarchy;
        _markers = markers;
        _obstacles = new(hierarchy);
        foreach (var type in selection.Woven.Concat(selection.Standby))
        {
            Include(type);
        }
    }

    public bool IsEmpty => _markedNames.Count == 0;

    /// <summary>
    /// Whether the type is woven: for its own sake, or as a base class or an interface of one that is.
    /// </summary>
    public bool Includes(TypeDefinition type) => _markedNames.ContainsKey(type);

    public void Apply(ModuleDefinition module)
    {
        var imports = new Imports(module);

        // A marker that covers accessors may also come by a rule or a composite, so it is enough that the module knows
        // of one.
        var coversAccessors = module.GetTypes().Concat(module.GetTypeReferences())
            .Any(type => type.Name.Contains("Attribute") && _markers.CoversAccessors(type));
        var woven = new HashSet<TypeDefinition>(_selection.Woven);
        var constructed = new HashSet<TypeDefinition>([.. woven, .. _selection.Standby]);
        foreach (var type in module.GetTypes().Where(Includes).ToList())
        {
            var withAccessors = coversAccessors || _withAccessors.Contains(type);
            var methods = type.Methods.Where(method => NeedsPrologue(method, withAccessors)).ToList();
            if (!type.IsInterface || methods.Count > 0)
            {
                var weaver = new TypeWeaver(type, imports, _obstacles);
                weaver.Weave(methods, GuardedMethodsOf(type), isStandby: !woven.Contains(type));
            }

            if (constructed.Contains(type))
            {
                new Twins(type, imports).Add(hasData: _hierarchy.Bases(type).Prepend(type).Any(HasData));
            }
        }
    }

    private static bool HasData(TypeDefinition type) =>
        type.HasProperties || type.Fields.Any(field => field.IsPublic && !field.IsStatic);

    private Predicate<MethodDefinition>? GuardedMethodsOf(TypeDefinition type) =>
        _guarded.TryGetValue(type, out var ofEachClass)
            ? method => ofEachClass.Exists(isGuarded => isGuarded(method))
            : null;

    // Methods are matched by name, so an overload of a guarded method counts too. That is harmless: the library then
    // finds from the plan that the method has no guard.
    private Predicate<MethodDefinition> GuardedMethodsIn(List<TypeDefinition> levels)
    {
        var guards = _selection.Guards;
        var isOnClass = levels.Exists(level => !level.IsInterface && guards.Carries(level));
        var ofInterfaces = levels.Where(level => level.IsInterface && guards.Carries(level))
            .SelectMany(WithExtended)
            .SelectMany(contract => contract?.Methods ?? []);
        var guarded = levels.SelectMany(level => level.Methods).Where(guards.Carries).Concat(ofInterfaces);
        var names = new HashSet<string>(guarded.Select(Names.Bare));
        return method => isOnClass
            || names.Contains(Names.Bare(method))
            || method.Overrides.Any(contract => names.Contains(contract.Name));

        IEnumerable<TypeDefinition?> WithExtended(TypeDefinition contract) =>
            contract.Interfaces.Select(extended => _hierarchy.Resolve(extended.InterfaceType)).Prepend(contract);
    }

    private void Include(TypeDefinition type)
    {
        var levels = _hierarchy.LevelsOf(type);
        var methods = levels.SelectMany(level => level.Methods);
        var marked = methods.Where(_markers.AsksForInterception).Select(Names.Bare).ToList();
        var coversAccessors = levels.SelectMany(_markers.AttributesOn).Any(_markers.CoversAccessors);
        var guarded = _selection.Guards.AreWrittenOn(type) ? GuardedMethodsIn(levels) : null;
        foreach (var level in levels.Where(level => level.Module == type.Module))
        {
            if (guarded is not null)
            {
                _guarded[level] = _guarded.TryGetValue(level, out var ofOthers) ? [.. ofOthers, guarded] : [guarded];
            }

            if (!_markedNames.TryGetValue(level, out var names))
            {
                _markedNames[level] = names = [];
            }

            names.UnionWith(marked);
            if (coversAccessors)
            {
                _withAccessors.Add(level);
            }
        }
    }

    // A class's markers and the rules cover public methods. Any other needs a marker on itself, or on a method that it
    // overrides or implements, which has its name.
    private bool NeedsPrologue(MethodDefinition method, bool withAccessors)
    {
        if (method is not { IsStatic: false, IsConstructor: false, HasBody: true }
            || method.Name[0] == '<'
            || _obstacles.OfTypes(method) is not null)
        {
            return false;
        }

        if (method.IsPrivate && !method.HasOverrides)
        {
            return _markers.AsksForInterception(method);
        }

        var isCoverable = method.IsSpecialName
            ? withAccessors && (method.IsGetter || method.IsSetter)
            : !method.IsCompilerGenerated();
        var isOrdinary = (method.IsPublic || method.IsPrivate) && isCoverable;
        var marked = _markedNames[method.DeclaringType];
        return isOrdinary
            || marked.Contains(Names.Bare(method))
            || method.Overrides.Any(contract => marked.Contains(contract.Name));
    }
}
