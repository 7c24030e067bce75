namespace Interception.Autofac;

/// <summary>The services under which a glob registers a provider.</summary>
internal static class Exposure
{
    /// <summary>
    /// The class, its own interfaces and its abstract base classes. For an open generic, their definitions.
    /// </summary>
    public static IEnumerable<Type> ServicesOf(Type type)
    {
        // A class that derives from a concrete framework class, such as DbContext, is not registered under what that
        // class implements.
        var frameworkBase = Types.Hierarchy(type).FirstOrDefault(level => !level.IsAbstract && Framework.Owns(level));
        var services = type.GetInterfaces()
            .Where(contract => !IsCapability(contract))
            .Concat(Types.Hierarchy(type).Where(level => level.IsAbstract && level != typeof(MarshalByRefObject)))
            .Where(service => frameworkBase is null || !service.IsAssignableFrom(frameworkBase))
            .Prepend(type);
        return type.IsGenericTypeDefinition
            ? services.Where(service => Determines(service, type)).Select(Types.Definition).Distinct()
            : services;
    }

    // IDisposable, IEnumerable<T> and the lifecycle hooks say what an object can do, not what it is for.
    private static bool IsCapability(Type contract) =>
        contract.Assembly == typeof(Exposure).Assembly
        || (Framework.Owns(contract) && contract.Namespace!.Split('.')[0] == nameof(System));

    // Asked for the service, the container has to be able to tell each of the class's type arguments.
    private static bool Determines(Type service, Type generic) =>
        generic.GetGenericArguments().All(parameter => Mentions(service, parameter));

    private static bool Mentions(Type type, Type parameter) =>
        type == parameter || type.GetGenericArguments().Any(argument => Mentions(argument, parameter));
}
