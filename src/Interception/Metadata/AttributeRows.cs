using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;

namespace Interception;

/// <summary>
/// Reads attributes one by one from an assembly's metadata tables, and passes over those that cannot be loaded.
/// </summary>
[UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "A trimmed app does not get here.")]
[UnconditionalSuppressMessage("Trimming", "IL2057", Justification = "A trimmed app does not get here.")]
internal static class AttributeRows
{
    public static Module ModuleOf(ICustomAttributeProvider place) =>
        (place as Assembly)?.ManifestModule ?? WrittenAttributes.MemberOf(place).Module;

    public static IEnumerable<Type> TypesOn(ICustomAttributeProvider place) =>
        Read(place, (constructor, _) => constructor.DeclaringType!);

    public static object[] Construct(ICustomAttributeProvider place)
    {
        var types = new TypeFinder(ModuleOf(place));
        return [.. Read(place, (constructor, row) => Construct(constructor, row.DecodeValue(types)))];
    }

    private static unsafe List<T> Read<T>(
        ICustomAttributeProvider place, Func<ConstructorInfo, CustomAttribute, T> read)
    {
        var found = new List<T>();
        var module = ModuleOf(place);
        if (!module.Assembly.TryGetRawMetadata(out var blob, out var length))
        {
            return found;
        }

        var reader = new MetadataReader(blob, length);
        var owner = place switch
        {
            MemberInfo member => MetadataTokens.EntityHandle(member.MetadataToken),
            ParameterInfo parameter => MetadataTokens.EntityHandle(parameter.MetadataToken),
            _ => EntityHandle.AssemblyDefinition,
        };
        foreach (var row in reader.GetCustomAttributes(owner).Select(reader.GetCustomAttribute))
        {
            try
            {
                found.Add(read((ConstructorInfo)module.ResolveMethod(MetadataTokens.GetToken(row.Constructor))!, row));
            }
            catch (Exception error) when (AssemblyTypes.IsLoadFailure(error))
            {
                // This is the attribute that reflection has failed on.
            }
        }

        return found;
    }

    private static object Construct(ConstructorInfo constructor, CustomAttributeValue<Type> written)
    {
        var arguments = written.FixedArguments.Select(argument => ValueOf(argument.Type, argument.Value));
        var attribute = constructor.Invoke([.. arguments]);
        foreach (var setting in written.NamedArguments)
        {
            const BindingFlags Set =
                BindingFlags.Public | BindingFlags.Instance | BindingFlags.SetProperty | BindingFlags.SetField;
            var value = ValueOf(setting.Type, setting.Value);
            attribute.GetType().InvokeMember(setting.Name!, Set, binder: null, attribute, [value], culture: null);
        }

        return attribute;
    }

    private static object? ValueOf(Type type, object? value)
    {
        if (value is not IReadOnlyList<CustomAttributeTypedArgument<Type>> items)
        {
            return type.IsEnum ? Enum.ToObject(type, value!) : value;
        }

        var array = Array.CreateInstanceFromArrayType(type, items.Count);
        for (var i = 0; i < items.Count; i++)
        {
            array.SetValue(ValueOf(items[i].Type, items[i].Value), i);
        }

        return array;
    }

    // The names of the primitive codes are those of their types in System.
    private sealed class TypeFinder(Module module) : ICustomAttributeTypeProvider<Type>
    {
        public Type GetPrimitiveType(PrimitiveTypeCode typeCode) => Type.GetType($"System.{typeCode}")!;

        public PrimitiveTypeCode GetUnderlyingEnumType(Type type) =>
            Enum.Parse<PrimitiveTypeCode>(type.GetEnumUnderlyingType().Name);

        public Type GetSystemType() => typeof(Type);

        public bool IsSystemType(Type type) => type == typeof(Type);

        public Type GetSZArrayType(Type elementType) => elementType.MakeArrayType();

        public Type GetTypeFromDefinition(MetadataReader reader, TypeDefinitionHandle handle, byte rawTypeKind) =>
            Resolve(handle);

        public Type GetTypeFromReference(MetadataReader reader, TypeReferenceHandle handle, byte rawTypeKind) =>
            Resolve(handle);

        // A name has no assembly in it if the type is the module's own, or one of the core library.
        public Type GetTypeFromSerializedName(string name)
        {
            using var context = System.Runtime.Loader.AssemblyLoadContext.EnterContextualReflection(module.Assembly);
            return name is null ? null! : Type.GetType(name, assemblyResolver: null, FindType, throwOnError: true)!;
        }

        private Type? FindType(Assembly? assembly, string name, bool ignoreCase) =>
            (assembly ?? module.Assembly).GetType(name) ?? Type.GetType(name);

        private Type Resolve(EntityHandle handle) => module.ResolveType(MetadataTokens.GetToken(handle));
    }
}
