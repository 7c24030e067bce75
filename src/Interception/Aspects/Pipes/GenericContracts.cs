namespace Interception;

/// <summary>
/// Finds the type arguments with which a class implements a generic interface, such as each <c>T</c> of its
/// <see cref="IPipe{T}"/>.
/// </summary>
internal static class GenericContracts
{
    /// <summary>
    /// Each <c>T</c> for which <paramref name="type"/> is or implements the one-argument <paramref name="definition"/>.
    /// </summary>
    public static List<Type> ArgumentsOf(Type type, Type definition) =>
    [
        .. type.GetInterfaces().Append(type)
            .Where(contract => Types.Definition(contract) == definition)
            .Select(contract => contract.GenericTypeArguments[0]),
    ];
}
