using System.Diagnostics.CodeAnalysis;
using Castle.DynamicProxy;

namespace Interception;

/// <summary>Runs an existing Castle interceptor, unchanged, as a marker.</summary>
/// <typeparam name="TInterceptor">
/// Comes from the scope that owns the service: under its own registration if it has one, and otherwise once per scope.
/// </typeparam>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method, AllowMultiple = true)]
public sealed class CastleInterceptorAttribute<
    [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] TInterceptor>
    : MarkerAttribute, ICastleMarker
    where TInterceptor : class, IInterceptor
{
    private bool? _interfaceProxy;

    /// <summary>
    /// Set it for an interceptor that was written for an interface proxy. Its <c>invocation.Method</c> is then the
    /// interface's method, and it does not run for the object's calls on itself, nor for its own calls on
    /// <c>invocation.InvocationTarget</c>. Setting it to false changes nothing, but ends the warning INT016.
    /// </summary>
    public bool InterfaceProxy
    {
        get => _interfaceProxy ?? false;
        set => _interfaceProxy = value;
    }

    bool ICastleMarker.HasChosenMethod => _interfaceProxy is not null;

    /// <inheritdoc/>
    protected override void Configure(MarkerContext context)
    {
        if (Array.Find(context.Method.GetParameters(), MethodShapes.IsRefStruct) is { } unreadable)
        {
            context.Refuse(
                $"'{unreadable.Name}' is a ref struct, "
                    + "which cannot go into the array of arguments that a Castle interceptor gets",
                "Put [NoIntercept] on the method, or change the parameter's type.");
            return;
        }

        CastleInterfaceProxy? interfaceProxy = null;
        if (InterfaceProxy)
        {
            context.TrackSelfCalls();
            interfaceProxy = new(context.Scanned);
        }

        context.Use<TInterceptor>(interceptor => new CastleAdapter(interceptor, interfaceProxy));
    }
}
