using System.Globalization;
using System.Reflection;

namespace Interception.AspNetCore;

/// <summary>Shows MVC an action's method as if the attributes from rules and composites were written on it.</summary>
internal sealed class ActionView(MethodInfo real, AddedAttributes added) : MethodInfo
{
    public MethodInfo Real => real;

    public override string Name => real.Name;

    public override MethodAttributes Attributes => real.Attributes;

    public override Type? DeclaringType => real.DeclaringType;

    public override Type? ReflectedType => real.ReflectedType;

    public override RuntimeMethodHandle MethodHandle => real.MethodHandle;

    public override Type ReturnType => real.ReturnType;

    public override ParameterInfo ReturnParameter => real.ReturnParameter;

    public override ICustomAttributeProvider ReturnTypeCustomAttributes => real.ReturnTypeCustomAttributes;

    public override object[] GetCustomAttributes(bool inherit) => added.On(real, inherit);

    public override object[] GetCustomAttributes(Type attributeType, bool inherit) =>
        GetCustomAttributes(inherit).Where(attributeType.IsInstanceOfType).Cast<Attribute>().ToArray();

    public override bool IsDefined(Type attributeType, bool inherit) =>
        GetCustomAttributes(attributeType, inherit).Length > 0;

    public override MethodInfo GetBaseDefinition() => real.GetBaseDefinition();

    public override MethodImplAttributes GetMethodImplementationFlags() => real.GetMethodImplementationFlags();

    public override ParameterInfo[] GetParameters() => real.GetParameters();

    public override object? Invoke(
        object? obj, BindingFlags invokeAttr, Binder? binder, object?[]? parameters, CultureInfo? culture) =>
        real.Invoke(obj, invokeAttr, binder, parameters, culture);
}
