using System.Reflection;

namespace Interception;

/// <summary>The arguments of <see cref="Proxy.Create"/>, as services and as the arguments of constructors.</summary>
internal sealed class GivenObjects(object?[] given)
{
    public object? Find(Type service) => Array.Find(given, service.IsInstanceOfType) ?? FindElsewhere(service);

    /// <summary>The longest public constructor that can be called, with its arguments. Null if there is none.</summary>
    public (ConstructorInfo Constructor, object?[] Arguments)? Choose(Type type, IServiceProvider scope)
    {
        foreach (var constructor in ConstructorsOf(type))
        {
            if (Bind(constructor, scope, out var arguments) is null)
            {
                return (constructor, arguments);
            }
        }

        return null;
    }

    /// <summary>Why <see cref="Choose"/> has found none, without a full stop.</summary>
    public string WhyNoneFits(Type type, IServiceProvider scope) =>
        ConstructorsOf(type).LastOrDefault() is { } shortest && Bind(shortest, scope, out _) is { } lack
            ? $"{Names.Short(type)} needs {Names.Short(lack.ParameterType)} {lack.Name}, "
                + "which is not among the arguments"
            : $"{Names.Short(type)} is abstract or has no public constructor";

    private static IEnumerable<ConstructorInfo> ConstructorsOf(Type type) =>
        WovenClass.WithoutTwins(type.IsAbstract ? [] : type.GetConstructors())
            .OrderByDescending(constructor => constructor.GetParameters().Length);

    private static bool TryTake(List<object?> unused, Predicate<object?> fits, out object? argument)
    {
        var index = unused.FindIndex(fits);
        argument = index < 0 ? null : unused[index];
        if (index >= 0)
        {
            unused.RemoveAt(index);
        }

        return index >= 0;
    }

    // Gives the first parameter that nothing fits.
    private ParameterInfo? Bind(ConstructorInfo constructor, IServiceProvider scope, out object?[] arguments)
    {
        var parameters = constructor.GetParameters();
        List<object?> unused = [.. given];
        arguments = new object?[parameters.Length];
        foreach (var parameter in parameters)
        {
            var type = MethodShapes.ValueTypeOf(parameter);
            ref var argument = ref arguments[parameter.Position];
            if (TryTake(unused, type.IsInstanceOfType, out argument)
                || TryTake(unused, value => Types.CanHold(type, value), out argument))
            {
                continue;
            }

            argument = type == typeof(IServiceProvider)
                ? scope
                : FindElsewhere(type) ?? (parameter.HasDefaultValue ? Type.Missing : null);
            if (argument is null)
            {
                return parameter;
            }
        }

        return null;
    }

    private object? FindElsewhere(Type service)
    {
        var supplied = given
            .OfType<IServiceProvider>()
            .Select(services => services.GetService(service))
            .FirstOrDefault(found => found is not null);
        if (Types.Definition(service) != typeof(IEnumerable<>))
        {
            return supplied;
        }

        var item = service.GenericTypeArguments[0];
        var suppliedItems = (supplied as System.Collections.IEnumerable)?.Cast<object?>() ?? [];
        object?[] items = [.. given.Where(item.IsInstanceOfType), .. suppliedItems];
        var array = Array.CreateInstance(item, items.Length);
        items.CopyTo(array, 0);
        return array;
    }
}
