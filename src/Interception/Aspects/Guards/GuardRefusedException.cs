namespace Interception;

/// <summary>A guard did not let a call through.</summary>
public sealed class GuardRefusedException : Exception
{
    internal GuardRefusedException(GuardContext call, bool isUnauthenticated)
        : base($"{Names.Short(call.Marker.GuardType)} refused the call of {Names.Of(call.TargetType, call.Method)}"
            + (isUnauthenticated ? " as unauthenticated." : "."))
    {
        GuardType = call.Marker.GuardType;
        IsUnauthenticated = isUnauthenticated;
        SchemesToSignIn = call.SchemesToSignIn;
    }

    /// <summary>The guard that refused, as its marker names it.</summary>
    public Type GuardType { get; }

    /// <summary>Whether an <see cref="IAuthenticationGuard"/> did not know the caller.</summary>
    public bool IsUnauthenticated { get; }

    /// <inheritdoc cref="IAuthenticationGuard.Challenge"/>
    internal string? Challenge { get; init; }

    /// <inheritdoc cref="GuardContext.SchemesToSignIn"/>
    internal string[]? SchemesToSignIn { get; }
}
