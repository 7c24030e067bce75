using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Interception.DependencyInjection;

/// <summary>
/// Stands for an open generic class in a descriptor. The container allows no factory there, and says nothing when it
/// meets a new closed form. But it asks this type to close itself, and can be given that form's proxy.
/// </summary>
/// <param name="definition">The class.</param>
/// <param name="inPlaceOf">Gives the type to construct for the type arguments.</param>
internal sealed class OpenGenericClass(Type definition, Func<Type[], Type> inPlaceOf) : TypeDelegator(definition)
{
    public override bool IsGenericType => true;

    public override bool IsGenericTypeDefinition => true;

    public override bool ContainsGenericParameters => true;

    public override Type[] GetGenericArguments() => typeImpl.GetGenericArguments();

    public override Type GetGenericTypeDefinition() => typeImpl;

    [RequiresDynamicCode(Platform.NeedsDynamicCode)]
    [RequiresUnreferencedCode(Platform.NeedsAllCode)]
    public override Type MakeGenericType(params Type[] typeArguments) => inPlaceOf(typeArguments);

    public override string ToString() => typeImpl.ToString();
}
