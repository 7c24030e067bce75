namespace Autofac.Extras.DynamicProxy;

/// <summary>Stands in for that package's attribute, which the library knows by its name alone.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface, AllowMultiple = true)]
internal sealed class InterceptAttribute(Type interceptor) : Attribute
{
    public Type Interceptor => interceptor;
}
