using System.Reflection;
using Autofac.Core.Activators.Reflection;

namespace Interception.Autofac;

/// <summary>Changes which constructors an activator finds, before a pipeline is built from it.</summary>
internal static class FoundConstructors
{
    /// <summary>
    /// Hides a woven class's twins. Autofac then chooses and binds as for the class as it is written, and the object is
    /// attached inside the same request, under its registration's plan.
    /// </summary>
    public static void HideTwins(ReflectionActivator activator)
    {
        var found = activator.ConstructorFinder.FindConstructors(activator.LimitType);
        if (WovenClass.WithoutTwins(found) is [_, ..] written && written.Length < found.Length)
        {
            Set(activator, written);
        }
    }

    // Autofac's messages name the finder, unless that is of the default kind.
    public static void Set(ReflectionActivator activator, ConstructorInfo[] constructors)
    {
        var original = activator.ConstructorFinder;
        var finder = new DefaultConstructorFinder(_ => constructors);
        IConstructorFinder replacement =
            original is DefaultConstructorFinder ? finder : new NamedFinder(finder, original.ToString());
        AutofacInternals.SetFinder(activator, replacement);
    }

    private sealed class NamedFinder(IConstructorFinder finder, string? name) : IConstructorFinder
    {
        public ConstructorInfo[] FindConstructors(Type targetType) => finder.FindConstructors(targetType);

        public override string? ToString() => name;
    }
}
