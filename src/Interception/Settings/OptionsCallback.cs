namespace Interception;

/// <summary>
/// One call of <c>ConfigureInterception</c>, as a registration for the container's adapter to find. It is the service's
/// key as well as its instance, since Autofac shows a registration's key and hides its instance.
/// </summary>
internal sealed class OptionsCallback(Action<InterceptionOptions> configure)
{
    public void Run(InterceptionOptions options) => configure(options);
}
