using Microsoft.Extensions.Options;

namespace Interception.DependencyInjection;

/// <summary>
/// A host has one service provider factory, and a later one replaces ours without a word. This service stays in the
/// container only if that has happened, and then fails the host's <c>Build()</c>, which reads its <c>HostOptions</c>.
/// </summary>
internal static class ReplacedFactoryAlarm
{
    private static readonly InterceptionProblem Replaced = new(
        ProblemIds.SetupReplaced,
        "AddInterception()",
        "Another service provider factory has replaced the one that it sets, so no rule or marker would run.",
        "In place of UseDefaultServiceProvider, pass the ServiceProviderOptions to AddInterception. "
        + "For Autofac, call UseInterception or RegisterInterception in place of AddInterception.");

    public static ServiceDescriptor Descriptor() =>
        ServiceDescriptor.Singleton(typeof(IPostConfigureOptions<>), typeof(FailsHost<>));

    public static bool IsOwn(ServiceDescriptor descriptor) =>
        DescribedService.ClassOf(descriptor) == typeof(FailsHost<>);

    // Other options work, for a provider that the application builds early for itself.
    private sealed class FailsHost<TOptions> : IPostConfigureOptions<TOptions>
        where TOptions : class
    {
        public void PostConfigure(string? name, TOptions options)
        {
            if (typeof(TOptions).FullName == "Microsoft.Extensions.Hosting.HostOptions")
            {
                throw new InterceptionException([Replaced]);
            }
        }
    }
}
