using System.Reflection;

namespace Interception.Autofac;

/// <summary>
/// Finds the classes that one module's attributes match, and reports each pattern that has no effect.
/// </summary>
/// <param name="module">The module's class.</param>
/// <param name="types">The types of its assembly.</param>
/// <param name="report">Takes a problem that keeps the container from building.</param>
/// <param name="warn">Takes a problem that is only logged.</param>
internal sealed class GlobSearch(
    Type module, AssemblyTypes types, Action<InterceptionProblem> report, Action<InterceptionProblem> warn)
{
    /// <summary>
    /// The matching types that <paramref name="accepts"/> takes, once each, in the order of their names.
    /// </summary>
    /// <param name="attribute">The patterns.</param>
    /// <param name="kind">What is looked for, as in "matches no provider".</param>
    /// <param name="accepts">Whether a type is of that kind.</param>
    public IReadOnlyList<Type> Find(ModuleGlobAttribute attribute, string kind, Func<Type, bool> accepts)
    {
        var name = Names.Attribute(attribute.GetType());
        var excluded = new HashSet<AssemblyTypes.Entry>();
        foreach (var glob in attribute.Exclude.Select(pattern => new ModuleGlob(pattern, module)))
        {
            var matches = types.All.Where(glob.IsMatch).ToList();
            excluded.UnionWith(matches);
            if (matches.Count == 0)
            {
                var hint = GlobHints.For(glob, module, types);
                Report($"The Exclude pattern \"{glob.Pattern}\" of {name} matches no class", hint);
            }
        }

        var found = new List<AssemblyTypes.Entry>();
        foreach (var glob in attribute.Globs.DefaultIfEmpty("").Select(pattern => new ModuleGlob(pattern, module)))
        {
            var matches = types.All.Where(glob.IsMatch).ToList();
            var examined = matches.Where(entry => !excluded.Contains(entry))
                .Select(entry => Examine(entry, accepts))
                .ToList();
            found.AddRange(examined.Where(result => result.IsAccepted).Select(result => result.Entry));
            if (!examined.Exists(result => result.IsAccepted))
            {
                var hint = (matches.Count, examined.Count) switch
                {
                    (0, _) => GlobHints.For(glob, module, types),
                    (_, 0) => new("Exclude takes out all that it finds.", "Narrow Exclude, or remove the pattern."),
                    _ => GlobHints.ForOtherKinds([.. examined.Select(result => result.Entry)]),
                };
                Report($"The pattern \"{glob.Pattern}\" of {name} matches no {kind}", hint);
            }
        }

        return [.. found.Distinct().OrderBy(entry => entry.Name, StringComparer.Ordinal).Select(entry => entry.Type!)];
    }

    // Throws if a type in a member's signature cannot load. The class itself would load without it, but could not be
    // constructed or searched for markers.
    private static void LoadSignatures(Type type)
    {
        var ownClasses = Types.Hierarchy(type).TakeWhile(level => !Framework.Owns(level));
        foreach (var member in ownClasses.SelectMany(level => level.GetMembers(MethodScanner.Declared)))
        {
            _ = (member as MethodBase)?.GetParameters();
        }
    }

    private (AssemblyTypes.Entry Entry, bool IsAccepted) Examine(AssemblyTypes.Entry entry, Func<Type, bool> accepts)
    {
        try
        {
            if (entry.Type is { } type)
            {
                var isAccepted = accepts(type);
                if (isAccepted)
                {
                    LoadSignatures(type);
                }

                return (entry, isAccepted);
            }
        }
        catch (Exception failure) when (AssemblyTypes.IsLoadFailure(failure))
        {
            entry = entry with { Failure = failure };
        }

        warn(UnloadableType.Problem(entry.Name, module.Assembly, entry.Failure!));
        return (entry, false);
    }

    private void Report(string what, GlobHints.Hint hint) =>
        report(new(ModuleProblemIds.NoMatch, Names.Full(module), $"{what}. {hint.Cause}", hint.Fix));
}
