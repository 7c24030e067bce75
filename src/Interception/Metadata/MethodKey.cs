using System.Reflection;

namespace Interception;

/// <summary>Identifies a method's declaration, whichever type it was reflected from and however it was closed.</summary>
internal readonly record struct MethodKey(Type DeclaringType, int Token)
{
    public static MethodKey Of(MethodInfo method) => new(method.DeclaringType!, method.MetadataToken);

    /// <summary>The same key for a virtual method and all of its overrides.</summary>
    public static MethodKey OfSlot(MethodInfo method) => Of((method.Attributes & MethodAttributes.NewSlot) != 0 ? method : method.GetBaseDefinition());
}
