using System.Globalization;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Interception;

/// <summary>
/// Writes attributes again on emitted members, exactly: no attribute is constructed, and each argument keeps its type.
/// </summary>
internal sealed class AttributeCopier(ProxyModule module)
{
    /// <summary>
    /// Copies what <c>inherit: true</c> shows for a member, given its declarations from the nearest on.
    /// </summary>
    public void CopyAll(IEnumerable<ICustomAttributeProvider> declarations, Action<CustomAttributeBuilder> add)
    {
        var nearer = new HashSet<Type>();
        foreach (var (level, declaration) in declarations.Index())
        {
            var shown = Read(declaration)
                .Where(data => level == 0
                    || (UsageOf(data) is { Inherited: true } usage
                        && (usage.AllowMultiple || !nearer.Contains(data.AttributeType))))
                .ToList();
            nearer.UnionWith(shown.Select(data => data.AttributeType));
            shown.ForEach(data => add(Rebuild(data)));
        }
    }

    /// <summary>
    /// Copies what is written on a class to its subclass, except for what <c>inherit: true</c> would then show twice.
    /// </summary>
    public void CopyToSubclass(Type type, Action<CustomAttributeBuilder> add)
    {
        foreach (var data in Read(type).Where(data => UsageOf(data) is not { Inherited: true, AllowMultiple: true }))
        {
            add(Rebuild(data));
        }
    }

    /// <summary>Copies a parameter's name, default value and attributes.</summary>
    public void CopyParameter(
        IReadOnlyList<ParameterInfo> declarations, Func<int, ParameterAttributes, string?, ParameterBuilder> define)
    {
        var original = declarations[0];
        var copy = define(
            original.Position + 1, original.Attributes & ~ParameterAttributes.ReservedMask, original.Name);
        if (original.Attributes.HasFlag(ParameterAttributes.HasDefault))
        {
            CopyDefault(original, copy);
        }

        CopyAll(declarations, copy.SetCustomAttribute);
    }

    private static void CopyDefault(ParameterInfo original, ParameterBuilder copy)
    {
        var type = MethodShapes.ValueTypeOf(original);
        type = Nullable.GetUnderlyingType(type) ?? type;
        var raw = original.RawDefaultValue;
        if (raw is not null && type.IsPrimitive && type != typeof(nint) && type != typeof(nuint))
        {
            copy.SetConstant(Convert.ChangeType(raw, type, CultureInfo.InvariantCulture));
        }
        else if (raw is null || !(type.IsPrimitive || type.ContainsGenericParameters || type == typeof(decimal)))
        {
            // Reflection.Emit refuses the others, which then show only on the real method.
            copy.SetConstant(Typed(type, raw));
        }
    }

    private static IEnumerable<CustomAttributeData> Read(ICustomAttributeProvider place) =>
        AttributeReader.Loadable(
            () =>
                place is MemberInfo member
                    ? member.GetCustomAttributesData()
                    : ((ParameterInfo)place).GetCustomAttributesData(), [])
            .Where(data => !DescribesCompiledForm(data.AttributeType));

    private static bool DescribesCompiledForm(Type type) =>
        type.IsAssignableTo(typeof(StateMachineAttribute))
        || type == typeof(PreserveBaseOverridesAttribute)
        || type == typeof(InAttribute)
        || type == typeof(OutAttribute)
        || type == typeof(OptionalAttribute)
        || type == typeof(MarshalAsAttribute);

    // Reflection goes by the attribute type's own usage, not by one that it inherits.
    private static AttributeUsageAttribute UsageOf(CustomAttributeData data) =>
        data.AttributeType.GetCustomAttribute<AttributeUsageAttribute>(inherit: false) ?? new(AttributeTargets.All);

    private static object? Typed(Type type, object? raw) =>
        raw is not null && type.IsEnum ? Enum.ToObject(type, raw) : raw;

    private static object? ValueOf(CustomAttributeTypedArgument argument)
    {
        if (argument.Value is not IReadOnlyList<CustomAttributeTypedArgument> items)
        {
            return Typed(argument.ArgumentType, argument.Value);
        }

        var array = Array.CreateInstanceFromArrayType(argument.ArgumentType, items.Count);
        foreach (var (i, item) in items.Index())
        {
            array.SetValue(ValueOf(item), i);
        }

        return array;
    }

    private CustomAttributeBuilder Rebuild(CustomAttributeData data)
    {
        module.Open(data.AttributeType);
        var named = data.NamedArguments.ToLookup(argument => argument.IsField);
        return new CustomAttributeBuilder(
            data.Constructor,
            [.. data.ConstructorArguments.Select(ValueOf)],
            [.. named[false].Select(argument => (PropertyInfo)argument.MemberInfo)],
            [.. named[false].Select(argument => ValueOf(argument.TypedValue))],
            [.. named[true].Select(argument => (FieldInfo)argument.MemberInfo)],
            [.. named[true].Select(argument => ValueOf(argument.TypedValue))]);
    }
}
