using System.Reflection;

namespace Interception.AspNetCore;

/// <summary>
/// Finds the object that a minimal API handler is called on. No metadata has it, but the endpoint's delegate has
/// captured the handler.
/// </summary>
internal static class HandlerTarget
{
    // Conventions may wrap the delegate in others.
    private const int MaxDepth = 8;

    /// <summary>The handler's object. Null if the handler is not among what the delegate has captured.</summary>
    public static object? Of(Endpoint endpoint, MethodInfo handler) =>
        Find(endpoint.RequestDelegate, handler, MaxDepth);

    private static object? Find(object? captured, MethodInfo handler, int depth) => captured switch
    {
        Delegate call when call.Method == handler => call.Target,
        Delegate call => Find(call.Target, handler, depth),
        not null when depth > 0 && GeneratedCode.Is(captured.GetType()) => FindInClosure(captured, handler, depth - 1),
        _ => null,
    };

    private static object? FindInClosure(object closure, MethodInfo handler, int depth) => closure.GetType()
        .GetFields(BindingFlags.Instance | BindingFlags.Public)
        .Select(field => Find(field.GetValue(closure), handler, depth))
        .FirstOrDefault(target => target is not null);
}
