namespace Interception.Tests;

/// <summary>What a test registers, in terms that every container has.</summary>
internal sealed class TestServices
{
    public List<TestRegistration> Registrations { get; } = [];

    public TestRegistration RegisterType<T>() => RegisterTypes(typeof(T));

    public TestRegistration RegisterType(Type type) => RegisterTypes(type);

    /// <summary>Has the container construct each class, which may be an open generic.</summary>
    public TestRegistration RegisterTypes(params Type[] types) => Add(new(types));

    public TestRegistration Register<T>(Func<TestContainer, T> factory) => Add(new([typeof(T)]) { Factory = scope => factory(scope) });

    public TestRegistration RegisterInstance<T>(T instance) => Add(new([typeof(T)]) { Instance = instance }).SingleInstance();

    private TestRegistration Add(TestRegistration registration)
    {
        Registrations.Add(registration);
        return registration;
    }
}

/// <summary>One registration for each of the types. It is transient and exposed as that type, unless the test says otherwise.</summary>
internal sealed class TestRegistration(Type[] types)
{
    private readonly List<Func<Type, IEnumerable<Type>>> _exposures = [];

    public Type[] Types => types;

    public Func<TestContainer, object>? Factory { get; init; }

    public object? Instance { get; init; }

    public Lifetime Lifetime { get; private set; } = Lifetime.Transient;

    public Type[] ServicesOf(Type type) => _exposures is [] ? [type] : [.. _exposures.SelectMany(expose => expose(type))];

    public TestRegistration As<TService>() => As(typeof(TService));

    public TestRegistration As(Type service) => Expose(_ => [service]);

    public TestRegistration AsSelf() => Expose(type => [type]);

    public TestRegistration AsImplementedInterfaces() => Expose(type => type.GetInterfaces().Except([typeof(IDisposable)]));

    public TestRegistration SingleInstance() => With(Lifetime.Singleton);

    public TestRegistration InstancePerLifetimeScope() => With(Lifetime.Scoped);

    private TestRegistration Expose(Func<Type, IEnumerable<Type>> services)
    {
        _exposures.Add(services);
        return this;
    }

    private TestRegistration With(Lifetime lifetime)
    {
        Lifetime = lifetime;
        return this;
    }
}
