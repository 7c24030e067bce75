using Autofac.Builder;
using Autofac.Core;

namespace Interception.Autofac;

/// <summary>An open generic class or decorator, which Autofac keeps in a source and not as a registration.</summary>
internal sealed record OpenGeneric(Type Type, RegistrationData Data)
{
    /// <summary>The open generic classes that a registry has, in the order of their registration.</summary>
    public static IEnumerable<OpenGeneric> ClassesOf(IComponentRegistryServices registry) =>
        AutofacInternals.SourcesOf(registry)
            .Select(WatchedSource.Unwrap)
            .Select(AutofacInternals.OpenGenericOf)
            .OfType<OpenGeneric>();

    /// <summary>A registry's open generic classes, and then its open generic decorators.</summary>
    public static IEnumerable<OpenGeneric> ClassesAndDecoratorsOf(IComponentRegistryServices registry) =>
        ClassesOf(registry).Concat(AutofacInternals.GenericDecoratorsOf(registry));
}
