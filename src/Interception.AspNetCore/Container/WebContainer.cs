namespace Interception.AspNetCore;

/// <summary>
/// Gives this package the app's intercepted container. It can be resolved from a container with no interception too,
/// and then says what is missing when it is used.
/// </summary>
internal sealed class WebContainer(IServiceProvider services)
{
    private static readonly InterceptionProblem NotSetUp = new(
        WebProblemIds.HalfSetUp,
        "The app's container",
        "The web app is set up for interception but its container is not, so no marker or guard would run.",
        "Call builder.Host.UseInterception() for Autofac, or builder.AddInterception() for Microsoft's container, "
        + "and set no other service provider factory. "
        + "An app that sets Autofac's own calls RegisterInterception() on its ContainerBuilder.");

    public InterceptedContainer Value =>
        field ??= IScopeAdapter.Of(services)?.Container ?? throw new InterceptionException([NotSetUp]);

    /// <inheritdoc cref="IComponentSource.GetComponent"/>
    public static object ComponentOf(HttpContext http, Type type) =>
        http.RequestServices.GetRequiredService<IScopeAdapter>().GetComponent(type);

    /// <summary>Why <see cref="ComponentOf"/> would fail, or null.</summary>
    public Obstacle? CheckComponent(Type type) => ComponentCheck.Find(type, Value);
}
