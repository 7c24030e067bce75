using System.Reflection;

namespace Interception.Autofac;

/// <summary>Words the problem of a type that a glob or a plug-in has, and that cannot load.</summary>
internal static class UnloadableType
{
    public static InterceptionProblem Problem(string name, Assembly assembly, Exception failure)
    {
        var file = assembly.Location is "" ? assembly.GetName().Name : assembly.Location;
        return new(
            ModuleProblemIds.TypeNotLoadable,
            name,
            $"This type of {file} cannot load, and is left out: {failure.Message.Trim()}",
            "Deploy the assembly that it needs, in the version that it was built against. "
                + "If the type is not meant to be used, keep it out of the globs.");
    }
}
