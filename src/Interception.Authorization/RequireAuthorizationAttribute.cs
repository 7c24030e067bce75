using Microsoft.AspNetCore.Authorization;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.Authorization;

/// <summary>
/// A guard that lets a call through only if the <see cref="CurrentCaller"/> meets an authorization policy. Every use on
/// the method, its class, their base types and in rules has to agree. An <c>[AllowAnonymous]</c> lifts those that are
/// written farther from the method than it is.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method, AllowMultiple = true)]
public sealed class RequireAuthorizationAttribute : UseGuardAttribute<AuthorizationGuard>
{
    /// <summary>
    /// Requires the <see cref="Roles"/>, or without them the default policy: a signed-in user, unless the app changes
    /// it.
    /// </summary>
    public RequireAuthorizationAttribute()
    {
    }

    /// <summary>Requires the policy that the app has registered under the name <paramref name="policy"/>.</summary>
    public RequireAuthorizationAttribute(string policy) =>
        Policy = policy ?? throw new ArgumentNullException(nameof(policy));

    /// <summary>The name of the policy, if there is one.</summary>
    public string? Policy { get; }

    /// <summary>
    /// Roles, separated by commas. The caller needs one of them, and has to meet the <see cref="Policy"/> too.
    /// </summary>
    public string? Roles { get; set; }

    /// <summary>The name of the parameter whose argument the policy's handlers get as their resource.</summary>
    public string? Resource { get; set; }

    /// <inheritdoc/>
    protected override bool IsAskedForEachUse => true;

    /// <inheritdoc/>
    protected override bool NeedsArguments => Resource is not null;

    /// <summary>The policy that an <c>[Authorize]</c> with the same settings stands for.</summary>
    internal async Task<AuthorizationPolicy> PolicyInAsync(IServiceProvider services)
    {
        var policies = services.GetRequiredService<IAuthorizationPolicyProvider>();
        AuthorizeAttribute[] settings = [new() { Policy = Policy, Roles = Roles }];

        // The result is null only where there are no settings at all.
        return (await AuthorizationPolicy.CombineAsync(policies, settings).ConfigureAwait(false))!;
    }

    /// <inheritdoc/>
    protected override void ConfigureGuard(MarkerContext context)
    {
        if (!AnonymousAccess.Lifts(context))
        {
            AuthorizationChecks.Run(this, context);
        }
    }
}
