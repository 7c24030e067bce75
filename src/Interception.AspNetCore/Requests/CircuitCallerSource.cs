using System.Security.Claims;
using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.AspNetCore.Components.Server.Circuits;

namespace Interception.AspNetCore;

/// <summary>
/// Gives the user who is signed in to a Blazor circuit. The request that opened the circuit will not do, since its user
/// stays the same after a sign-out.
/// </summary>
/// <param name="services">The scope that has made this handler, which may be no circuit's.</param>
internal sealed class CircuitCallerSource(IServiceProvider services) : CircuitHandler, ICallerSource
{
    // For what a circuit calls outside its own scope: a singleton, or a service of an OwningComponentBase.
    private static readonly AsyncLocal<CircuitCallerSource?> Active = new();

    private volatile bool _isInCircuit;

    // First, so that the app's own handlers can call guarded services.
    public override int Order => int.MinValue;

    /// <summary>
    /// The circuit that owns the scope, or else the one that is handling an event. Null if there is neither.
    /// </summary>
    public static ICallerSource? Find(IServiceProvider scope)
    {
        var isScoped = IScopeAdapter.Of(scope) is { IsRoot: false };
        return isScoped && scope.GetService<CircuitCallerSource>() is { _isInCircuit: true } own ? own : Active.Value;
    }

    public override Task OnCircuitOpenedAsync(Circuit circuit, CancellationToken cancellationToken)
    {
        _isInCircuit = true;
        return Task.CompletedTask;
    }

    public override Func<CircuitInboundActivityContext, Task> CreateInboundActivityHandler(
        Func<CircuitInboundActivityContext, Task> next) => async activity =>
        {
            Active.Value = this;
            await next(activity);
        };

    public async ValueTask<ClaimsPrincipal?> GetCallerAsync() =>
        services.GetService<AuthenticationStateProvider>() is { } users
            ? (await users.GetAuthenticationStateAsync()).User
            : null;
}
