using System.Reflection;

namespace Interception;

/// <summary>The call that a guard is asked about.</summary>
public sealed class GuardContext
{
    private readonly Arguments? _arguments;

    internal GuardContext(
        UseGuardAttribute marker,
        Type targetType,
        MethodInfo method,
        Metadata metadata,
        IServiceProvider services,
        Arguments? arguments)
    {
        Marker = marker;
        TargetType = targetType;
        Method = method;
        Metadata = metadata;
        Services = services;
        _arguments = arguments;
    }

    /// <summary>
    /// The attribute that asks the guard, with its settings. Where a route asks once for several, the nearest.
    /// </summary>
    public UseGuardAttribute Marker { get; }

    /// <summary>The real class.</summary>
    public Type TargetType { get; }

    /// <summary>The method as it is written on the real class.</summary>
    public MethodInfo Method { get; }

    /// <summary>
    /// The effective attributes of the method and its class. <c>Get</c> gives the method's before the class's.
    /// </summary>
    public Metadata Metadata { get; }

    /// <summary>The scope that owns the service. On a route, the request's.</summary>
    public IServiceProvider Services { get; }

    /// <summary>The arguments as the caller gave them, before any pipe.</summary>
    /// <exception cref="InvalidOperationException">
    /// The guard runs on a route, where no argument is bound yet.
    /// </exception>
    public Arguments Arguments => _arguments ?? throw new InvalidOperationException(
        $"The guards of {Names.Of(TargetType, Method)} run before model binding, so there are no arguments yet. "
        + "Read the request from GetHttpContext(), or guard the service that the action calls.");

    /// <summary>What <see cref="RefuseAsUnauthenticated"/> was given. Null unless the guard has called it.</summary>
    internal string[]? SchemesToSignIn { get; private set; }

    /// <summary>
    /// For an <see cref="IAuthenticationGuard"/> that learns only in <see cref="IGuard.CanActivateAsync"/> that the
    /// caller has to sign in: refuses the call as unauthenticated, which on a route answers 401.
    /// </summary>
    /// <param name="schemes">
    /// The authentication schemes that would do, or none for the app's default. If one takes bearer tokens, the 401
    /// says so.
    /// </param>
    /// <returns>False, for the guard to return.</returns>
    public bool RefuseAsUnauthenticated(params IEnumerable<string> schemes)
    {
        ArgumentNullException.ThrowIfNull(schemes);
        SchemesToSignIn = [.. schemes];
        return false;
    }
}
