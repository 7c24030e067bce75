namespace Interception.Autofac;

/// <summary>Finds a rule whose glob matches no class, and which would therefore do nothing.</summary>
internal static class RuleCheck
{
    public static IEnumerable<InterceptionProblem> Run(RegistryScan scan)
    {
        var registered = scan.Own.Select(registration => registration.Activator.LimitType);
        foreach (var rule in scan.Setup.Options.Rules.Skip(scan.Parent?.Setup.Options.Rules.Count ?? 0).Where(rule => rule.Glob is not null))
        {
            var glob = new NameGlob(rule.Glob!);
            if (registered.Concat(LoadedTypes()).Any(type => Types.Definition(type).FullName is { } name && glob.IsMatch(name)))
            {
                continue;
            }

            if (registered.Concat(LoadedTypes()).Any(type => $"{type.Namespace}.".StartsWith($"{rule.Glob}.", StringComparison.Ordinal)))
            {
                yield return new(ProblemIds.RuleMatchesNothing, rule.Description, "The glob names a namespace, and so matches no class.", "End it in .* or .** to select the namespace's classes.")
                {
                    IsFatal = true,
                };
            }
            else
            {
                // It may be meant for an assembly that is loaded later, or not in every deployment.
                scan.Setup.Log.Warn(new(
                    ProblemIds.RuleMatchesNothing, rule.Description, "The glob matches no class that is loaded.", "Check its spelling, or use a predicate for classes that are loaded later."));
            }
        }
    }

    // A lambda or a child scope may supply any of these.
    private static IEnumerable<Type> LoadedTypes() => AppDomain.CurrentDomain.GetAssemblies()
        .Where(assembly => !assembly.IsDynamic && !Framework.OwnsName(assembly.GetName().Name))
        .SelectMany(assembly => new AssemblyTypes(assembly).Types);
}
