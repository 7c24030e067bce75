using System.Collections.Concurrent;
using System.Reflection;
using Microsoft.AspNetCore.Mvc.Filters;

namespace Interception.AspNetCore;

/// <summary>
/// Tells markers that the framework is the caller of middleware, filters and readers during one request.
/// <c>[CatchError]</c> must not answer those with a default, or the request would go on, or end, as a success.
/// </summary>
internal class RequestCall(HttpContext http) : HostedCall
{
    private readonly RequestCall? _outermost = http.Features.Get<RequestCall>();
    private readonly GuardedResponse? _response = http.Features.Get<GuardedResponse>();
    private ConcurrentQueue<Exception>? _reported;

    /// <summary>
    /// The response to an error: 400, 401 or 403 for the client's fault, and 500 for one that <c>[CatchError]</c> has
    /// reported. Null for an error that is the app's to handle.
    /// </summary>
    public static ProblemAnswer? AnswerTo(Exception error, HttpContext http) =>
        ProblemAnswer.For(error) ?? (WasReported(error, http) ? ProblemAnswer.ServerError : null);

    public override bool HasPassed(Attribute marker, Type targetType, MethodInfo method) => false;

    public override bool IsCallersFault(Exception error) => ProblemAnswer.For(error) is not null;

    public override void Reported(Exception error) =>
        LazyInitializer.EnsureInitialized(ref (_outermost ?? this)._reported).Enqueue(error);

    protected override void KeepAnswerPrivate() => _response?.KeepPrivate();

    protected override bool Is(Type targetType, MethodInfo method) =>
        Array.Exists(targetType.GetInterfaces(), contract =>
            IsCalledByFramework(contract) && Implements(targetType.GetInterfaceMap(contract), method));

    private static bool Implements(InterfaceMapping map, MethodInfo method) =>
        Array.Exists(map.TargetMethods, target => MethodKey.Of(target) == MethodKey.Of(method));

    private static bool WasReported(Exception error, HttpContext http) =>
        http.Features.Get<RequestCall>()?._reported?.Contains(error) == true;

    private static bool IsCalledByFramework(Type contract) =>
        contract == typeof(IMiddleware)
        || Types.Definition(contract) == typeof(IRequestReader<>)
        || (typeof(IFilterMetadata).IsAssignableFrom(contract) && Framework.Owns(contract));
}
