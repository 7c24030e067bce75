namespace Interception.Autofac;

/// <summary>Finds a rule whose glob matches no class, and which would therefore do nothing.</summary>
internal static class RuleCheck
{
    public static IEnumerable<InterceptionProblem> Run(RegistryScan scan)
    {
        // A lambda or a child scope may supply any loaded class. To read those for each child scope would cost too much.
        var loaded = new Lazy<List<(string Name, bool IsInterface)>>(() => scan.Parent is null ? [.. LoadedTypes()] : []);
        var registered = scan.Own.SelectMany(registration => WithEnclosing(Types.Definition(registration.Activator.LimitType)))
            .Select(type => (Name: type.FullName ?? type.Name, type.IsInterface));
        foreach (var rule in scan.Setup.Options.Rules.Skip(scan.Parent?.Setup.Options.Rules.Count ?? 0).Where(rule => rule.Glob is not null))
        {
            var glob = new NameGlob(rule.Glob!);
            if (AnyType(type => !type.IsInterface && glob.IsMatch(type.Name)))
            {
                continue;
            }

            var below = new NameGlob($"{rule.Glob}.**");
            if (!rule.Glob!.Contains('*', StringComparison.Ordinal) && AnyType(type => below.IsMatch(type.Name)))
            {
                yield return new(
                    ProblemIds.RuleMatchesNothing,
                    rule.Description,
                    "The glob names a namespace or an interface, and so matches no class.",
                    "End a namespace in .* or .**, and select an interface's classes with ForClassesAssignableTo.")
                { IsFatal = true };
            }
            else if (scan.Parent is null)
            {
                // It may be meant for an assembly that is loaded later, or not in every deployment.
                yield return new(
                    ProblemIds.RuleMatchesNothing,
                    rule.Description,
                    "The glob matches no class that is loaded.",
                    "Check its spelling, or use a predicate for classes that are loaded later.")
                { IsWarning = true };
            }
        }

        bool AnyType(Func<(string Name, bool IsInterface), bool> matches) => registered.Any(matches) || loaded.Value.Any(matches);
    }

    private static IEnumerable<Type> WithEnclosing(Type type) => type.DeclaringType is { } outer ? WithEnclosing(outer).Prepend(type) : [type];

    private static IEnumerable<(string Name, bool IsInterface)> LoadedTypes() => AppDomain.CurrentDomain.GetAssemblies()
        .Where(assembly => !Framework.OwnsName(assembly.GetName().Name))
        .SelectMany(AssemblyTypes.NamesIn);
}
