using System.Diagnostics.CodeAnalysis;

namespace Interception;

/// <summary>Any use of a guard, for rules and queries: <c>metadata.Has&lt;UseGuardAttribute&gt;()</c>.</summary>
public abstract class UseGuardAttribute : MarkerAttribute
{
    private protected UseGuardAttribute(Type guardType)
    {
        GuardType = guardType;
        Order = MarkerOrder.Guard;
    }

    /// <summary>The guard's class or service type.</summary>
    public Type GuardType { get; }

    /// <summary>
    /// Override it with true if the guard judges only its <see cref="GuardContext.Marker"/>. A route then asks it for
    /// each use, as a service does. Otherwise a route asks a guard once, however many markers name it.
    /// </summary>
    protected internal virtual bool IsAskedForEachUse => false;

    /// <summary>
    /// Override it with true if the guard reads <see cref="GuardContext.Arguments"/> for this use. On a route, where
    /// none is bound yet, the marker then stops start-up.
    /// </summary>
    protected internal virtual bool NeedsArguments => false;

    /// <summary>
    /// Whether a route that has asked for <paramref name="other"/> need not ask for this use as well.
    /// </summary>
    internal bool AsksTheSameAs(UseGuardAttribute other) =>
        GuardType == other.GuardType
        && (!(IsAskedForEachUse || other.IsAskedForEachUse) || AttributeValues.AreEqual(this, other));
}

/// <summary>
/// Asks a guard before the method and every other marker, and throws <see cref="GuardRefusedException"/> if it refuses.
/// All guards of a method have to agree. Use it as it is, or derive from it to add settings.
/// </summary>
/// <typeparam name="TGuard">
/// Comes from the scope that owns the service: under its own registration if it has one, and otherwise once per scope.
/// </typeparam>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method, AllowMultiple = true)]
public class UseGuardAttribute<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] TGuard>()
    : UseGuardAttribute(typeof(TGuard))
    where TGuard : class, IGuard
{
    /// <inheritdoc/>
    protected sealed override void Configure(MarkerContext context)
    {
        // Set before ConfigureGuard too, so that start-up stops if that throws.
        context.IsMandatory = true;
        ConfigureGuard(context);
        context.IsMandatory = context.SkippedBecause is null || context.Refusal is not null;
        if (!context.IsMandatory)
        {
            return;
        }

        context.Use<TGuard>(guard => new GuardInterceptor(this, guard));

        // A marker further out could answer from a cache, and the guard would never be asked.
        var outer = context.Metadata.Parameters.Prepend(context.Metadata)
            .SelectMany(metadata => metadata.Entries)
            .FirstOrDefault(entry =>
                entry.Attribute is MarkerAttribute other and not UseGuardAttribute && other.Order <= Order);
        if (outer is not null)
        {
            context.Refuse(
                $"a guard runs before every other marker, but its Order is {Order} and that of {outer} is "
                + $"{((MarkerAttribute)outer.Attribute).Order}",
                "Keep guards near MarkerOrder.Guard (as in Order = MarkerOrder.Guard + 1), "
                + "and other markers above them.");
        }
    }

    /// <summary>
    /// Checks this use of the guard on one method, at start-up. What it refuses through <paramref name="context"/>
    /// stops start-up. <see cref="MarkerContext.Skip"/> exempts the method from this use, and is the only way to do so.
    /// </summary>
    protected virtual void ConfigureGuard(MarkerContext context)
    {
    }
}
