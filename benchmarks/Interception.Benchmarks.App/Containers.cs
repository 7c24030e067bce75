using Autofac;
using Microsoft.Extensions.DependencyInjection;

namespace App;

internal static class Containers
{
    public static Func<Type, object> OfAutofac(Type[] types)
    {
        var builder = new ContainerBuilder();
#if MARKED
        Interception.Autofac.InterceptionRegistrationExtensions.RegisterInterception(builder);
#endif
        Array.ForEach(types, type => builder.RegisterType(type));
        return builder.Build().Resolve;
    }

    public static Func<Type, object> OfMicrosoft(Type[] types)
    {
        var services = new ServiceCollection();
        Array.ForEach(types, type => services.AddTransient(type));
#if MARKED
        return Interception.DependencyInjection.InterceptionServiceExtensions.BuildInterceptedProvider(services).GetRequiredService;
#else
        return services.BuildServiceProvider().GetRequiredService;
#endif
    }
}
