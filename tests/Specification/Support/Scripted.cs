namespace Interception.Tests;

/// <summary>Gives every covered method of a class an interceptor that the test writes in place.</summary>
internal static class Scripted
{
    public static TestContainer Container<TClass, TService>(ProxyKind kind, params MarkerAttribute[] markers)
        where TClass : TService, new()
        where TService : notnull =>
        TestContainer.Build(
            builder =>
            {
                if (kind == ProxyKind.Subclass)
                {
                    builder.RegisterType<TClass>().As<TService>();
                }
                else
                {
                    builder.Register(_ => new TClass()).As<TService>();
                }
            },
            options => options.ForClassesAssignableTo<TClass>().Append(markers));

    public static TClass Resolve<TClass>(params MarkerAttribute[] markers)
        where TClass : notnull, new() => Container<TClass, TClass>(ProxyKind.Subclass, markers).Resolve<TClass>();
}

/// <summary>An <see cref="Invocation{T}"/> without its type argument, so that a lambda can take it.</summary>
internal sealed record Call(Arguments Arguments, Func<Task<object?>> ProceedAsync);

[AttributeUsage(AttributeTargets.All, AllowMultiple = true)]
internal sealed class AroundAttribute(Func<Call, Task<object?>> script) : AspectAttribute
{
    public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call) =>
        await script(new Call(call.Arguments, async () => await call.ProceedAsync())) is T result ? result : default!;
}
