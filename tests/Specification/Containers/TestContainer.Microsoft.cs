using System.Reflection;
using Interception.DependencyInjection;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.Tests;

internal sealed partial class TestContainer(IServiceProvider provider)
{
    public static partial Type ScopeService => typeof(IServiceProvider);

    public static partial TestContainer Create(TestServices services, Action<InterceptionOptions>? configure)
    {
        var collection = new ServiceCollection().AddTransient(typeof(Lazy<>), typeof(Deferred<>));
        foreach (var registration in services.Registrations)
        {
            Array.ForEach(registration.Types, type => Add(collection, registration, type));
        }

        return new(collection.BuildInterceptedProvider(configure));
    }

    public partial TestContainer BeginLifetimeScope() => new(provider.CreateScope().ServiceProvider);

    public partial object Resolve(Type service) => provider.GetRequiredService(service);

    public partial void Dispose() => ((IAsyncDisposable)provider).DisposeAsync().AsTask().GetAwaiter().GetResult();

    // A descriptor has one service. The others lead to the first, as an application would have them.
    private static void Add(IServiceCollection collection, TestRegistration registration, Type type)
    {
        var services = registration.ServicesOf(type);
        var lifetime = Enum.Parse<ServiceLifetime>($"{registration.Lifetime}");
        collection.Add(registration switch
        {
            { Instance: { } instance } => new(services[0], instance),
            { Factory: { } factory } => new(services[0], Declaring(type, factory), lifetime),
            _ => new(services[0], type, lifetime),
        });
        foreach (var other in services.Skip(1))
        {
            collection.Add(new(other, scope => scope.GetRequiredService(services[0]), lifetime));
        }
    }

    private static Func<IServiceProvider, object> Declaring(Type type, Func<TestContainer, object> factory) =>
        (Func<IServiceProvider, object>)typeof(TestContainer).GetMethod(nameof(Typed), BindingFlags.NonPublic | BindingFlags.Static)
            .MakeGenericMethod(type).Invoke(null, [factory]);

    private static Func<IServiceProvider, T> Typed<T>(Func<TestContainer, object> factory) => scope => (T)factory(new(scope));

    private sealed class Deferred<T>(IServiceProvider services) : Lazy<T>(services.GetRequiredService<T>);
}
