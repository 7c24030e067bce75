using Mono.Cecil;

namespace Interception.Build;

/// <summary>
/// Finds the methods that must not be opened, because the runtime, the compiler or the framework would treat them
/// differently once they can be overridden.
/// </summary>
internal sealed class Exemptions(Hierarchy hierarchy)
{
    private static readonly string[] SerializationCallbacks =
        ["OnSerializingAttribute", "OnSerializedAttribute", "OnDeserializingAttribute", "OnDeserializedAttribute"];

    private readonly Dictionary<TypeDefinition, List<MethodDefinition>> _unfilledSlots = [];

    public bool Covers(MethodDefinition method) =>
        method.IsVirtual
            ? IsSealedToStringOfRecord(method)
            : !method.HasBody
                || method.CallingConvention == MethodCallingConvention.VarArg
                || IsSerializationCallback(method)
                || IsIgnoredByJsonAndHides(method)
                || WouldCaptureOverrides(method)
                || WouldReplaceDefaultImplementation(method);

    // The compiler gives a derived record its own ToString unless the inherited one is sealed.
    private static bool IsSealedToStringOfRecord(MethodDefinition method) =>
        method is { Name: "ToString", HasParameters: false, DeclaringType.IsSealed: false }
        && method.DeclaringType.Methods.Any(other => other.Name == "<Clone>$");

    // Serializers refuse a class whose callback is virtual.
    private static bool IsSerializationCallback(MethodDefinition method) =>
        method.HasCustomAttributes
        && SerializationCallbacks.Any(name => method.Has("System.Runtime.Serialization", name));

    private static PropertyDefinition? PropertyOf(MethodDefinition accessor) => accessor.DeclaringType.Properties
        .FirstOrDefault(property => property.GetMethod == accessor || property.SetMethod == accessor);

    // System.Text.Json takes two virtual properties of one name for an override, and would ignore the hidden one too.
    private bool IsIgnoredByJsonAndHides(MethodDefinition method) =>
        method.IsSpecialName
        && PropertyOf(method) is { } property
        && property.Has("System.Text.Json.Serialization", "JsonIgnoreAttribute")
        && hierarchy.Bases(method.DeclaringType)
            .Any(parent => parent.Properties.Any(hidden => hidden.Name == property.Name));

    // The runtime binds an override to the nearest virtual method of its signature. C# looks past one that the subclass
    // cannot see, or that has `out` for `ref`, so such a method would take overrides meant for the one behind it.
    private bool WouldCaptureOverrides(MethodDefinition method)
    {
        var isInternal = method.IsAssembly || method.IsFamilyAndAssembly;
        var hasByRef = method.Parameters.Any(parameter => parameter.ParameterType.IsByReference);
        if (method.DeclaringType.IsSealed || !(isInternal || hasByRef))
        {
            return false;
        }

        var inherited = hierarchy.Bases(method.DeclaringType).SelectMany(parent => parent.Methods);
        if (method.Name is "ToString" or "Equals" or "GetHashCode")
        {
            inherited = inherited.Concat(hierarchy.Resolve(method.Module.TypeSystem.Object)?.Methods ?? []);
        }

        return inherited.Any(hidden =>
            hidden is { IsVirtual: true, IsFinal: false }
            && hidden.MayMatch(method)
            && ((isInternal && !hidden.IsAssembly && !hidden.IsFamilyAndAssembly)
                || hidden.Parameters.Any(parameter => parameter.IsOut != method.Parameters[parameter.Index].IsOut)));
    }

    // Below an abstract class, the runtime fills any interface slot that no class has filled with a public virtual
    // method of that signature, even in a class that does not list the interface. C# leaves it to the default
    // implementation.
    private bool WouldReplaceDefaultImplementation(MethodDefinition method)
    {
        if (!method.IsPublic
            || hierarchy.Bases(method.DeclaringType).FirstOrDefault() is not { IsAbstract: true } parent)
        {
            return false;
        }

        if (!_unfilledSlots.TryGetValue(parent, out var slots))
        {
            var classes = hierarchy.Bases(parent).Prepend(parent).ToList();
            var implementations = classes.SelectMany(type => type.Methods).Where(other => other.IsVirtual).ToList();
            _unfilledSlots[parent] = slots =
            [
                .. classes.SelectMany(type => type.Interfaces)
                    .SelectMany(listed => hierarchy.Resolve(listed.InterfaceType)?.Methods ?? [])
                    .Where(slot => slot.IsVirtual && !slot.IsStatic)
                    .Where(slot => !implementations.Exists(other => Fills(other, slot))),
            ];
        }

        return slots.Exists(method.MayMatch);

        static bool Fills(MethodDefinition other, MethodDefinition slot) => other.IsPublic
            ? other.MayMatch(slot)
            : other.Overrides.Any(contract => contract.Name == slot.Name && contract.Resolve() == slot);
    }
}
