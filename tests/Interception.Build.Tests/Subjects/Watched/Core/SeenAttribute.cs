using Interception;

namespace Watched;

public sealed class SeenAttribute : AspectAttribute
{
    public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call) => (T)(object)$"[{await call.ProceedAsync()}]";
}
