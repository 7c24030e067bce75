using System.Diagnostics.CodeAnalysis;

namespace Interception;

/// <summary>
/// A marker whose behaviour is in a class that the container builds. Use it as it is, or derive from it to add
/// settings.
/// </summary>
/// <typeparam name="TInterceptor">
/// Comes from the scope that owns the service: under its own registration if it has one, and otherwise once per scope.
/// </typeparam>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method, AllowMultiple = true)]
public class InterceptWithAttribute<
    [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] TInterceptor> : MarkerAttribute
    where TInterceptor : class, IMethodInterceptor
{
    /// <inheritdoc/>
    protected override void Configure(MarkerContext context) => context.Use<TInterceptor>();
}
