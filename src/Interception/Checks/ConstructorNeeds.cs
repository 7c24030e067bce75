using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Interception;

/// <summary>
/// What a registration's constructor would take from the container. A parameter with an attribute, such as a key, is
/// taken on trust.
/// </summary>
internal sealed class ConstructorNeeds
{
    private readonly IContainerAdapter _container;

    public ConstructorNeeds(Registration registration, IContainerAdapter container)
    {
        _container = container;
        var candidates = registration.Constructors
            .Select(constructor => constructor.GetParameters())
            .OrderByDescending(parameters => parameters.Length)
            .ToList();
        if (candidates.Find(parameters => Array.TrueForAll(parameters, CanSupply)) is { } chosen)
        {
            var plain = chosen.Where(parameter => !HasOwnAttribute(parameter));
            Services = [.. plain.Select(parameter => parameter.ParameterType)];
        }
        else if (candidates is [.., var shortest])
        {
            Missing = shortest.First(parameter => !CanSupply(parameter)).ParameterType;
        }
    }

    /// <summary>The types that the chosen constructor takes.</summary>
    public Type[] Services { get; } = [];

    /// <summary>If no constructor can be called, a type that the shortest one lacks.</summary>
    public Type? Missing { get; }

    /// <summary>The registration that supplies the service, or those that supply its items.</summary>
    public IEnumerable<Registration> SuppliersOf(Type service)
    {
        if (ItemTypeOf(service) is { } item)
        {
            return _container.FindAll(item);
        }

        return _container.Find(service) is { } found ? [found] : [];
    }

    private static Type? ItemTypeOf(Type type) =>
        type.IsArray ? type.GetElementType()
        : type.Namespace == typeof(IEnumerable<>).Namespace ? type.GenericTypeArguments.FirstOrDefault()
        : null;

    private static bool HasOwnAttribute(ParameterInfo parameter) => parameter.CustomAttributes
        .Any(data =>
            data.AttributeType.Namespace != typeof(NullableAttribute).Namespace
                && data.AttributeType != typeof(OptionalAttribute));

    private bool CanSupply(ParameterInfo parameter) =>
        parameter.HasDefaultValue || HasOwnAttribute(parameter) || _container.Find(parameter.ParameterType) is not null;
}
