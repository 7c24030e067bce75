using System.Reflection;
using System.Runtime.Loader;

namespace Interception.Autofac;

/// <summary>
/// The application's own assemblies. Plug-ins always share them, or their markers and contracts would be other types.
/// </summary>
internal static class HostAssemblies
{
    public static Assembly? Find(string name)
    {
        try
        {
            var host = AssemblyLoadContext.GetLoadContext(typeof(HostAssemblies).Assembly)!;
            return host.LoadFromAssemblyName(new AssemblyName { Name = name });
        }
        catch (Exception error) when (AssemblyTypes.IsLoadFailure(error))
        {
            return null;
        }
    }
}
