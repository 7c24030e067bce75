using System.Reflection;

namespace Interception.AspNetCore;

/// <summary>
/// Finds the class behind an endpoint of a framework that is not known by name. One that copies a class's attributes to
/// the endpoint, as FastEndpoints does, also adds a descriptor of its own with a <see cref="Type"/> property for that
/// class.
/// </summary>
internal static class EndpointClass
{
    /// <summary>
    /// A class that the metadata names, and on which one of the endpoint's markers or composites is written. Null if
    /// there is none.
    /// </summary>
    public static Type? Of(Endpoint endpoint)
    {
        var markers = endpoint.Metadata.Where(item => item is MarkerAttribute or CompositeAttribute).ToList();
        return markers is [] ? null : NamedBy(endpoint).FirstOrDefault(HasAMarker);

        bool HasAMarker(Type type) => markers.Exists(marker => type.Has(marker.GetType(), inherit: true));
    }

    /// <summary>The classes that the descriptors of other frameworks name in the endpoint's metadata.</summary>
    public static IEnumerable<Type> NamedBy(Endpoint endpoint) =>
        endpoint.Metadata.Where(item => item is not Attribute && !Framework.Owns(item.GetType())).SelectMany(TypesIn);

    private static IEnumerable<Type> TypesIn(object descriptor) => descriptor.GetType()
        .GetProperties()
        .Where(property => property.PropertyType == typeof(Type) && property.GetMethod?.GetParameters() is [])
        .Select(property => ValueOf(property, descriptor))
        .OfType<Type>();

    private static object? ValueOf(PropertyInfo property, object descriptor)
    {
        try
        {
            return property.GetValue(descriptor);
        }
        catch (TargetInvocationException)
        {
            return null;
        }
    }
}
