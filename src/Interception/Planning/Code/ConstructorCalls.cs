using System.Reflection;
using System.Reflection.Emit;

namespace Interception;

/// <summary>Finds where code constructs a class with <c>new</c>.</summary>
internal static class ConstructorCalls
{
    /// <summary>One such method among the types, which is not the class's own. Null if there is none.</summary>
    public static MethodBase? Find(Type constructed, IEnumerable<Type> types) => types
        .Where(type => type != constructed && MayName(type.Assembly, constructed.Assembly))
        .SelectMany(WithGeneratedTypes)
        .SelectMany(type => type.GetMembers(MethodScanner.Declared).OfType<MethodBase>())
        .FirstOrDefault(method => MayConstruct(method, constructed) && Instruction.Of(method).Exists(instruction => Constructs(instruction, constructed)));

    private static bool MayName(Assembly user, Assembly owner) =>
        user == owner || Array.Exists(user.GetReferencedAssemblies(), reference => reference.Name == owner.GetName().Name);

    private static IEnumerable<Type> WithGeneratedTypes(Type type) =>
        AttributeReader.Loadable(() => type.GetNestedTypes(BindingFlags.NonPublic), []).Where(GeneratedCode.Is).SelectMany(WithGeneratedTypes).Prepend(type);

    // Resolving every instruction of an app is slow. In the class's own module, the bytes of the call are known.
    private static bool MayConstruct(MethodBase method, Type constructed)
    {
        var il = AttributeReader.Loadable(method, static method => method.GetMethodBody()?.GetILAsByteArray(), null) ?? [];
        var newObject = (byte)OpCodes.Newobj.Value;
        if (method.Module != constructed.Module || constructed.IsGenericType)
        {
            return il.Contains(newObject);
        }

        return constructed.GetConstructors().Any(constructor => il.AsSpan().IndexOf([newObject, .. BitConverter.GetBytes(constructor.MetadataToken)]) >= 0);
    }

    private static bool Constructs(Instruction instruction, Type constructed) =>
        instruction.Code == OpCodes.Newobj && instruction.Operand is ConstructorInfo called && Types.Definition(called.DeclaringType!) == constructed;
}
