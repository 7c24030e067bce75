using System.Reflection;
using Autofac.Core;

namespace Interception.Autofac;

/// <summary>Sorts the types that a glob matches.</summary>
internal static class ClassKinds
{
    // By name, since this package does not reference EF Core.
    private const string EntityConfiguration = "Microsoft.EntityFrameworkCore.IEntityTypeConfiguration`1";

    public static bool IsModule(Type type) =>
        typeof(IModule).IsAssignableFrom(type) && Types.IsConcrete(type) && !type.ContainsGenericParameters;

    /// <summary>
    /// Whether the class is a controller. One that is only named like a controller can say with
    /// <see cref="InjectableAttribute"/> that it is none.
    /// </summary>
    public static bool IsController(Type type) =>
        Controllers.IsController(type) && (Controllers.HasControllerAttribute(type) || InjectableOf(type) is null);

    /// <summary>Completes "It is not a provider, because …" for a concrete class. Null if it is one.</summary>
    public static string? WhyNoProvider(Type type) => type switch
    {
        _ when typeof(Exception).IsAssignableFrom(type) => "it is an exception",
        _ when typeof(Attribute).IsAssignableFrom(type) => "it is an attribute",
        _ when typeof(IModule).IsAssignableFrom(type) => "it is a module",
        _ when Controllers.HasControllerAttribute(type) => "it is a controller",
        _ when type.GetConstructors().Length == 0 => "it has no public constructor",
        _ when InjectableOf(type) is not null => null,
        _ when IsRecord(type) => "it is a record",
        _ when Controllers.IsNamedAsController(type) => "it is named as a controller",
        _ when IsEntityConfiguration(type) => "it configures an entity",
        _ => null,
    };

    public static InjectableAttribute? InjectableOf(Type type) =>
        AttributeReader.Loadable(type.GetCustomAttribute<InjectableAttribute>, null);

    private static bool IsRecord(Type type) =>
        type.GetMethod("<Clone>$", BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly) is not null;

    private static bool IsEntityConfiguration(Type type) =>
        Array.Exists(type.GetInterfaces(), contract => Types.Definition(contract).FullName == EntityConfiguration);
}
