using System.Reflection;

namespace Interception;

/// <summary>
/// An attribute that names behaviour to run around a method. Most markers derive from <see cref="AspectAttribute"/> or
/// <see cref="InterceptWithAttribute{TInterceptor}"/>.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method)]
public abstract class MarkerAttribute : Attribute, IMarker
{
    /// <summary>
    /// The place among a method's markers: lower runs outermost. The built-in markers sit at the values of
    /// <see cref="MarkerOrder"/>.
    /// </summary>
    public int Order { get; set; }

    /// <summary>
    /// Says what is to run around one method, or refuses it. Called once for each method that the marker covers, when
    /// the class is planned.
    /// </summary>
    protected abstract void Configure(MarkerContext context);

    bool IMarker.IsMandatoryOn(ScannedMethod method, MetadataEntry entry) =>
        ConfigureFor(method, entry, parameter: null, DeclaredResults.None).IsMandatory;

    internal MarkerAttribute Copy() => (MarkerAttribute)MemberwiseClone();

    /// <summary>Runs <see cref="Configure"/>. An exception from it becomes a refusal.</summary>
    internal MarkerContext ConfigureFor(
        ScannedMethod method, MetadataEntry entry, ParameterInfo? parameter, DeclaredResults results)
    {
        var context = new MarkerContext(method, entry, parameter, results);
        if (entry.IsDisabled)
        {
            context.Skip("it is disabled");
            return context;
        }

        try
        {
            Configure(context);
        }
        catch (Exception error)
        {
            context.Refuse(
                $"its Configure method threw {error.GetType().Name}: {error.Message.TrimEnd('.')}", "Mend the marker.");
        }

        return context;
    }
}
