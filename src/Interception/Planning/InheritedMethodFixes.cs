using System.Reflection;

namespace Interception;

/// <summary>
/// The ways out for markers that cannot run on methods from another assembly. It offers only those that would work.
/// </summary>
internal sealed class InheritedMethodFixes(Type real, Obstacle obstacle, List<MethodPlan> methods, List<Step> steps)
{
    private static readonly string NextLine = $"{Environment.NewLine}  ";

    private Assembly Origin => methods[0].Method.DeclaringType!.Assembly;

    private bool IsClassSealed =>
        real.IsSealed
        && obstacle.Id == ProblemIds.NotOverridable
        && WovenClass.Of(real) is not { PrefersWeaving: true };

    public string Describe(Type[] interfacesThatWork)
    {
        var fixes = Find(interfacesThatWork).ToList();
        return fixes is [var only]
            ? only
            : $"Do one of these:{string.Concat(fixes.Select(fix => $"{NextLine}- {fix}"))}";
    }

    private static string WithCode(string words, string code) => $"{words}:{NextLine}    {code}";

    private IEnumerable<string> Find(Type[] interfacesThatWork)
    {
        if (IsClassSealed || Application.Owns(Origin))
        {
            yield return $"{obstacle.Fix.TrimEnd('.')}.";
        }

        if (interfacesThatWork is [_, ..])
        {
            yield return $"Register the class only as {string.Join(" and ", interfacesThatWork.Select(Names.Short))}.";
        }

        if (steps.Exists(step => step.IsMandatory))
        {
            yield return "Move the marker to the methods that the class declares or overrides. "
                + "The inherited ones then run without it.";
        }
        else if (steps.TrueForAll(step => step.Source.Origin == MetadataOrigin.Rule))
        {
            yield return WithCode("Leave those methods out, by ending the rule with", ".SkipUnsupported()");
        }
        else if (!IsClassSealed)
        {
            yield return WithCode("Leave those methods out, with this rule", RuleThatLeavesThemOut());
        }
    }

    // It names no class of the application, so one line serves all that have the same base.
    private string RuleThatLeavesThemOut()
    {
        var names = methods.Select(method => $"\"{method.Method.Name}\"").Distinct();
        var which = obstacle.Id == ProblemIds.NotOverridable
            ? "(!m.Info.IsVirtual || m.Info.IsFinal)"
            : $"m.Name is {string.Join(" or ", names)}";
        var isInherited = $"m.Info.Module.Assembly.GetName().Name == \"{Origin.GetName().Name}\"";
        return $"options.ForMethods(m => {isInherited} && {which}).Append(new NoInterceptAttribute());";
    }
}
