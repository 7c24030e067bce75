using Mono.Cecil;

namespace Interception.Build;

/// <summary>The flags to change so that a subclass can override every method of the chosen classes.</summary>
internal sealed class Opening
{
    public Opening(List<TypeDefinition> classes, Hierarchy hierarchy)
    {
        Classes = classes;
        var exemptions = new Exemptions(hierarchy);
        Types = [.. classes.SelectMany(SelfAndOwnBases).Distinct()];
        foreach (var method in Types.SelectMany(type => type.Methods))
        {
            if (method.IsStatic || method.IsConstructor || method.IsPrivate)
            {
                continue;
            }

            var opens = (!method.IsVirtual || method.IsFinal) && !exemptions.Covers(method);
            if (opens)
            {
                Methods.Add(method);
            }

            // In a class that can have subclasses, a direct call to a sealed override is `base.M()`, which must stay
            // direct.
            var isCalledDirectly = method.DeclaringType.IsSealed
                ? opens || method.IsVirtual
                : opens && (!method.IsVirtual || method.IsNewSlot);
            if (isCalledDirectly)
            {
                Devirtualized.Add(method);
            }

            if (opens && !method.IsVirtual && ReadOnlyParameters.NeedModifier(method))
            {
                NeedModifier.Add(method);
            }
        }

        IEnumerable<TypeDefinition> SelfAndOwnBases(TypeDefinition type) =>
            hierarchy.SelfAndBases(type).TakeWhile(parent => parent.Module == type.Module);
    }

    public List<TypeDefinition> Classes { get; }

    /// <summary>The classes, and their base classes in the same assembly.</summary>
    public List<TypeDefinition> Types { get; }

    /// <summary>The methods that become overridable.</summary>
    public HashSet<MethodDefinition> Methods { get; } = [];

    /// <summary>The methods that the compiler may have called directly, because nothing could override them.</summary>
    public HashSet<MethodDefinition> Devirtualized { get; } = [];

    /// <summary>The methods whose signature changes; see <see cref="ReadOnlyParameters"/>.</summary>
    public HashSet<MethodDefinition> NeedModifier { get; } = [];

    public bool IsEmpty => Methods.Count == 0 && !Classes.Any(type => type.IsSealed);

    public void Apply()
    {
        foreach (var type in Classes)
        {
            type.IsSealed = false;
        }

        foreach (var method in Methods)
        {
            MethodFlags.Verify(method);

            // Without a slot of its own, a method that hides an inherited one would override it.
            method.IsNewSlot |= !method.IsVirtual;
            method.IsVirtual = true;
            method.IsFinal = false;
        }
    }
}
