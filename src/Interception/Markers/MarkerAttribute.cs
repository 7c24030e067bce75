namespace Interception;

/// <summary>
/// An attribute that names behaviour to run around a method. Most markers derive from <see cref="AspectAttribute"/> or
/// <see cref="InterceptWithAttribute{TInterceptor}"/>.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method)]
public abstract class MarkerAttribute : Attribute, IMarker
{
    /// <summary>The place among a method's markers: lower runs outermost. The built-in markers sit at the values of <see cref="MarkerOrder"/>.</summary>
    public int Order { get; set; }

    /// <summary>
    /// Says what is to run around one method, or refuses it. Called once for each method that the marker covers, when
    /// the class is planned.
    /// </summary>
    protected abstract void Configure(MarkerContext context);

    internal void ApplyTo(MarkerContext context) => Configure(context);
}
