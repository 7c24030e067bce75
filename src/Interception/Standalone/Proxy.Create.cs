using System.Diagnostics.CodeAnalysis;

namespace Interception;

public static partial class Proxy
{
    /// <summary>
    /// Makes an object whose markers run, with no container. It is meant for unit tests of a marked class or of a
    /// marker.
    /// </summary>
    /// <typeparam name="T">The class.</typeparam>
    /// <param name="arguments">
    /// What its constructor takes, matched by type and then in order. They also supply its interceptors, guards and
    /// pipes, or what those take, and <see cref="Invocation{T}.Services"/>. An <see cref="IRuleSet"/> adds its rules,
    /// and an <see cref="IServiceProvider"/> supplies the rest.
    /// </param>
    /// <exception cref="InterceptionException">A marker cannot run.</exception>
    /// <exception cref="ArgumentException">The arguments fit no constructor.</exception>
    public static T Create<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] T>(
        params object?[]? arguments)
        where T : class => (T)new StandaloneScope(arguments ?? [null]).CheckSettings(typeof(T)).Construct(typeof(T));
}
