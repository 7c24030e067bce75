using System.Reflection;

namespace Interception;

/// <summary>One method of a proxy type.</summary>
/// <param name="Declaration">The class's or interface's method that it overrides.</param>
/// <param name="Body">
/// What it calls to get past the proxy: directly on a subclass, virtually on a forwarding proxy's target.
/// </param>
/// <param name="Original">The real class's method, whose name and attributes it shows.</param>
/// <param name="Index">
/// The method's index in <see cref="ProxyShape.Intercepted"/>, or -1 if its calls are only passed on or tracked.
/// </param>
internal sealed record ProxyMember(MethodInfo Declaration, MethodInfo Body, ClassMethod Original, int Index)
{
    public bool IsIntercepted => Index >= 0;
}
