using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Interception.DependencyInjection;

/// <summary>
/// Stands for a woven class in a keyed descriptor, and shows the container the class's private twins. Those ask for the
/// scope under the object's own key, by which a cache tells the objects of two keys apart.
/// </summary>
[UnconditionalSuppressMessage("Trimming", "IL2067", Justification = Platform.KeptByBuildStep)]
internal sealed class KeyedWovenClass(Type type, ConstructorInfo[] twins) : TypeDelegator(type)
{
    /// <summary>
    /// The type itself if it has no such twins. A proxy and a class that 0.2 has woven ask for the key in their public
    /// constructors.
    /// </summary>
    public static Type For(Type type)
    {
        var hidden = type.GetConstructors(BindingFlags.Instance | BindingFlags.NonPublic);
        var twins = WovenClass.HasTwins(type)
            ? Array.FindAll(hidden, constructor => constructor.IsPrivate && WovenClass.IsTwin(constructor))
            : [];
        return twins is [] ? type : new KeyedWovenClass(type, twins);
    }

    [DynamicallyAccessedMembers(
        DynamicallyAccessedMemberTypes.PublicConstructors | DynamicallyAccessedMemberTypes.NonPublicConstructors)]
    public override ConstructorInfo[] GetConstructors(BindingFlags bindingAttr) => [.. twins];

    public override string ToString() => typeImpl.ToString();
}
