namespace Interception;

/// <summary>
/// Says that the type's own <see cref="IMethodInterceptor.Intercept"/> does nothing but wait for the asynchronous one.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface, Inherited = false)]
internal sealed class WaitsByDefaultAttribute : Attribute;
