using System.Reflection;

namespace Interception;

/// <summary>Finds a rule whose glob matches no class, and which would therefore do nothing.</summary>
internal sealed class RuleCheck : Check
{
    public override IEnumerable<InterceptionProblem> OfContainer(InterceptedContainer container)
    {
        // A lambda or a child scope may supply any loaded class. To read those for each child scope would cost too
        // much.
        var isRoot = container.Parent is null;
        var loaded = new Lazy<List<KnownType>>(() => isRoot ? [.. LoadedTypes()] : []);
        var known = RegisteredTypes(container).Concat(Enumerable.Repeat(loaded, 1).SelectMany(types => types.Value));
        var ownRules = container.Setup.Options.Rules.Skip(container.Parent?.Setup.Options.Rules.Count ?? 0);
        return ownRules
            .Where(rule => rule.Glob is not null)
            .Select(rule => Check(rule, known, isRoot))
            .OfType<InterceptionProblem>();
    }

    private static IEnumerable<KnownType> RegisteredTypes(InterceptedContainer container) =>
        from registration in container.Adapter.Registrations
        from type in WithEnclosing(Types.Definition(registration.DeclaredType))
        select new KnownType(type.FullName ?? type.Name, type.IsInterface, type.Assembly);

    private static IEnumerable<Type> WithEnclosing(Type type) =>
        type.DeclaringType is { } outer ? WithEnclosing(outer).Prepend(type) : [type];

    private static IEnumerable<KnownType> LoadedTypes() =>
        from assembly in AppDomain.CurrentDomain.GetAssemblies()
        where !Framework.Owns(assembly.GetName())
        from type in AssemblyTypes.NamesIn(assembly)
        select new KnownType(type.Name, type.IsInterface, assembly);

    // What a rule appends may be computed, so it is tried on the types that it was meant for.
    private static bool AppendsGuard(Rule rule, NameGlob meant, List<KnownType> found)
    {
        Rule[] corrected = [rule with { Matches = _ => true }];
        return found.Select(type => type.Assembly).Distinct()
            .SelectMany(assembly => new AssemblyTypes(assembly).Types)
            .Where(type => meant.IsMatch(type.FullName!))
            .Select(type => ClassMetadataBuilder.Build(type, corrected, isInfrastructure: false))
            .Any(metadata =>
                metadata.Class.Metadata.Entries.Any(entry =>
                    entry.Origin == MetadataOrigin.Rule && Mandatory.IsIn(metadata, entry)));
    }

    private static InterceptionProblem? Check(Rule rule, IEnumerable<KnownType> known, bool isRoot)
    {
        var glob = new NameGlob(rule.Glob!);
        if (known.Any(type => !type.IsInterface && glob.IsMatch(type.Name)))
        {
            return null;
        }

        var parts = NameGlob.Parts(rule.Glob!).ToList();
        var isUnderFramework = Framework.OwnsName(parts.FirstOrDefault());
        var below = new NameGlob($"{rule.Glob}.**");
        if (!rule.Glob!.Contains('*', StringComparison.Ordinal)
            && known.Where(type => below.IsMatch(type.Name)).ToList() is [_, ..] meant)
        {
            var stops = !isUnderFramework || AppendsGuard(rule, below, meant);
            return new(
                ProblemIds.RuleMatchesNothing,
                rule.Description,
                "The glob names a namespace or an interface, and so matches no class.",
                "End a namespace in .* or .**, and select an interface's classes with ForClassesAssignableTo.")
            { IsFatal = stops, IsWarning = !stops };
        }

        if (!isRoot || (isUnderFramework && !ApplicationHasTypesUnder(parts.Take(2), known)))
        {
            return null;
        }

        // It may be meant for an assembly that is loaded later, or not in every deployment.
        return new(
            ProblemIds.RuleMatchesNothing,
            rule.Description,
            "The glob matches no class that is loaded.",
            "Check its spelling, or use a predicate for classes that are loaded later.")
        { IsWarning = true };
    }

    private static bool ApplicationHasTypesUnder(IEnumerable<string> parts, IEnumerable<KnownType> known)
    {
        var prefix = $"{string.Join('.', parts)}.";
        return known.Any(type =>
            type.Name.StartsWith(prefix, StringComparison.Ordinal) && Application.Owns(type.Assembly));
    }

    private sealed record KnownType(string Name, bool IsInterface, Assembly Assembly);
}
