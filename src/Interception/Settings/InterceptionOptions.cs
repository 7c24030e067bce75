using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>A container's rules and settings. Rules run in the order in which they are added.</summary>
public sealed partial class InterceptionOptions
{
    private readonly List<Rule> _rules = [];

    internal InterceptionOptions()
    {
    }

    /// <summary>What to do about a marker that cannot run. The default is to throw.</summary>
    public ProblemAction OnProblem { get; set; }

    /// <summary>
    /// Whether to make all known proxy types at start-up, on all cores. By default each is made when
    /// it is first needed: as its service is resolved, or its method called.
    /// </summary>
    public bool PrecompileProxies { get; set; }

    /// <summary>Which return values are failures, for all markers alike.</summary>
    public ResultOptions Results { get; } = new();

    internal IReadOnlyList<Rule> Rules => _rules;

    /// <summary>Starts a rule for the classes that satisfy <paramref name="predicate"/>.</summary>
    /// <param name="predicate">Selects classes.</param>
    /// <param name="description">
    /// Names the rule in plans and problems. The default is the predicate's source text.
    /// </param>
    public RuleBuilder<ScannedClass> ForClasses(
        Func<ScannedClass, bool> predicate, [CallerArgumentExpression(nameof(predicate))] string description = "") =>
        new(_rules, Select(predicate, $"ForClasses({description})", MetadataLevel.Class));

    /// <summary>
    /// Starts a rule for the classes whose namespace and name match a glob, such as <c>Shop.**.*Service</c>.
    /// </summary>
    /// <param name="glob"><c>*</c> stands for any text in one part of the name, and <c>**</c> for any parts.</param>
    public RuleBuilder<ScannedClass> ForClasses(string glob)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(glob);
        var matcher = new NameGlob(glob);
        var rule = Select<ScannedClass>(
            c => matcher.IsMatch(Types.Definition(c.Type).FullName!), $"ForClasses(\"{glob}\")", MetadataLevel.Class);
        var namesOneClass = !glob.Contains('*', StringComparison.Ordinal);
        var namesFramework = Framework.OwnsName(NameGlob.Parts(glob).FirstOrDefault());
        return new(_rules, rule with { Includes = _ => namesOneClass || namesFramework, Glob = glob });
    }

    /// <summary>Starts a rule for the classes that are, derive from or implement <typeparamref name="T"/>.</summary>
    public RuleBuilder<ScannedClass> ForClassesAssignableTo<T>() => ForClassesAssignableTo(typeof(T));

    /// <summary>
    /// Starts a rule for the classes that are, derive from or implement a type, which may be an open generic.
    /// </summary>
    public RuleBuilder<ScannedClass> ForClassesAssignableTo(Type type)
    {
        ArgumentNullException.ThrowIfNull(type);
        var rule = Select<ScannedClass>(
            c => IsAssignable(c.Type, type), $"ForClassesAssignableTo<{Names.Short(type)}>", MetadataLevel.Class);
        return new(_rules, rule with { Includes = other => other == type || Types.Definition(other) == type });
    }

    /// <summary>
    /// Starts a rule for the methods that satisfy <paramref name="predicate"/>, among those that a marker on a class
    /// covers.
    /// </summary>
    /// <param name="predicate">Selects methods.</param>
    /// <param name="description">
    /// Names the rule in plans and problems. The default is the predicate's source text.
    /// </param>
    public RuleBuilder<ScannedMethod> ForMethods(
        Func<ScannedMethod, bool> predicate, [CallerArgumentExpression(nameof(predicate))] string description = "") =>
        new(_rules, Select(predicate, $"ForMethods({description})", MetadataLevel.Method));

    /// <summary>Adds packaged rules.</summary>
    public InterceptionOptions Add(IRuleSet rules)
    {
        ArgumentNullException.ThrowIfNull(rules);
        rules.Configure(this);
        return this;
    }

    internal InterceptionOptions Copy()
    {
        var copy = new InterceptionOptions { OnProblem = OnProblem, PrecompileProxies = PrecompileProxies };
        copy._rules.AddRange(_rules);
        copy._settings = _settings is null ? null : [.. _settings];
        Results.CopyTo(copy.Results);
        return copy;
    }

    private static Rule Select<TSubject>(Func<TSubject, bool> predicate, string description, MetadataLevel level)
    {
        ArgumentNullException.ThrowIfNull(predicate);
        var oneLine = string.Join(' ', description.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return new Rule(oneLine, subject => predicate((TSubject)subject), level);
    }

    private static bool IsAssignable(Type candidate, Type type) =>
        type.IsGenericTypeDefinition
            ? Types.Levels(candidate).Any(parent => Types.Definition(parent) == type)
            : type.IsAssignableFrom(candidate);
}
