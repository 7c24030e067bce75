using System.Runtime.CompilerServices;
using FluentValidation;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.FluentValidation;

/// <summary>Finds the validators that a container has for a type.</summary>
internal static class Validators
{
    // Weak, so that it does not keep a plug-in's types from unloading.
    private static readonly ConditionalWeakTable<Type, Type> ServiceTypes = [];

    public static IEnumerable<IValidator> For(Type type, IServiceProvider services)
    {
        var all = ServiceTypes.GetOrAdd(type, static key => typeof(IEnumerable<>).MakeGenericType(ValidatorOf(key)));
        return services.GetService(all) as IEnumerable<IValidator> ?? [];
    }

    // Where the container can tell, none is constructed: a validator is often scoped, and these services are the
    // root's.
    public static bool AreRegisteredForAny(IEnumerable<Type> types, IServiceProvider root)
    {
        var registrations = root.GetService<IServiceProviderIsService>();
        return types.Any(type => registrations?.IsService(ValidatorOf(type)) == true || For(type, root).Any());
    }

    private static Type ValidatorOf(Type type) => typeof(IValidator<>).MakeGenericType(type);
}
