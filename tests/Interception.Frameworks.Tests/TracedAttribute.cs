namespace Interception.Frameworks.Tests;

/// <summary>A marker that is no guard, and whose interceptor the container builds.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method, AllowMultiple = true)]
public sealed class TracedAttribute(string label = "marker") : MarkerAttribute
{
    public string Label => label;

    protected override void Configure(MarkerContext context) => context.Use<Visit>(visit => new Tracer(visit, label));

    private sealed class Tracer(Visit visit, string label) : IMethodInterceptor
    {
        public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            visit.Note(label);
            return call.ProceedAsync();
        }
    }
}
