using System.Reflection;

namespace Interception;

/// <summary>What runs around one method, and what does not.</summary>
public sealed class MethodPlan
{
    internal MethodPlan(ScannedMethod scanned, Step[] chain, IReadOnlyList<LeftOutMarker> leftOut)
    {
        Scanned = scanned;
        Chain = chain;
        LeftOut = leftOut;
    }

    /// <summary>The method as it is written on the real class.</summary>
    public MethodInfo Method => Scanned.Info;

    /// <summary>The markers that run, outermost first, with where it came from.</summary>
    public IReadOnlyList<MetadataEntry> Steps => [.. Chain.Select(step => step.Source)];

    /// <summary>The markers that do not run here, each with the reason.</summary>
    public IReadOnlyList<LeftOutMarker> LeftOut { get; }

    internal ScannedMethod Scanned { get; }

    internal Step[] Chain { get; }

    internal bool IsIntercepted => Chain.Length > 0;

    /// <summary>Whether the method must not run without one of its steps.</summary>
    internal bool IsGuarded => Array.Exists(Chain, step => step.IsMandatory);

    /// <summary>Whether all its steps come from rules that leave out the methods on which they cannot run.</summary>
    internal bool MayBeSkipped => Array.TrueForAll(Chain, step => step.MayBeSkipped);

    internal bool IsInheritedFromOtherAssembly => Method.DeclaringType!.Assembly != Scanned.Class.Type.Assembly;

    /// <summary>A copy of the plan with some steps left out.</summary>
    internal MethodPlan Without(Func<Step, bool> steps, string reason)
    {
        var leftOut = Chain
            .Where(steps)
            .Select(step => new LeftOutMarker(step.Source, reason) { IsMandatory = step.IsMandatory });
        return new(Scanned, [.. Chain.Where(step => !steps(step))], [.. LeftOut, .. leftOut]);
    }
}
