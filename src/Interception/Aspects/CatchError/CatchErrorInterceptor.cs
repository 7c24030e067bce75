using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>What <see cref="CatchErrorAttribute"/> runs around one method.</summary>
[StackTraceHidden]
internal sealed class CatchErrorInterceptor(CatchErrorAttribute marker, bool skipsSelfCalls, FallbackMethod? fallback)
    : IMethodInterceptor
{
    public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        var started = ErrorReporter.Clock;
        var pending = call.ProceedAsync();
        return pending.IsCompletedSuccessfully ? pending : new(CatchAsync(call, pending.AsTask(), started).Unwrap());
    }

    private static bool IsCancellation<T>(Invocation<T> call, Exception error)
    {
        if (error is AggregateException { InnerExceptions: [var only] })
        {
            return IsCancellation(call, only);
        }

        if (error is not OperationCanceledException cancellation || error.InnerException is TimeoutException)
        {
            return false;
        }

        // When a token has fired but the caller's has not, the method has timed itself out. A stream's caller may also
        // pass a token through WithCancellation, which is not among the arguments.
        var tokens = call.Arguments.Readable.OfType<CancellationToken>().ToList();
        return call.Shape == MethodShape.AsyncStream
            || tokens.Count == 0
            || !cancellation.CancellationToken.IsCancellationRequested
            || tokens.Exists(token => token.IsCancellationRequested);
    }

    // The default of a declared result type is never the answer, since it may read as success.
    private static bool TryAnswer<T>(Invocation<T> call, Exception error, out T? answer)
    {
        answer = default;
        return call.Results.Find(typeof(T)) is not { } declared
            || (declared.FromError is { } make && FailureAnswers.TryMake(call, make, error, out answer));
    }

    private static void ResetOutValues<T>(Invocation<T> call)
    {
        var outParameters = call.Method.GetParameters().Where(MethodShapes.IsOut);
        foreach (var parameter in outParameters.Where(parameter => !MethodShapes.IsRefStruct(parameter)))
        {
            var type = parameter.ParameterType.GetElementType()!;
            var defaultIsNull = !type.IsValueType || Nullable.GetUnderlyingType(type) is not null;
            call.Arguments.Set(parameter.Position, defaultIsNull ? null : RuntimeHelpers.GetUninitializedObject(type));
        }
    }

    private async Task<Task<T>> CatchAsync<T>(Invocation<T> call, Task<T> task, long started)
    {
        await task.Ended();
        var errors = task.Exception?.InnerExceptions
            ?? (task.Error() is { } cancellation ? new([cancellation]) : new([]));
        if (errors is not [var error, ..] || !errors.All(each => Catches(call, each)))
        {
            return task;
        }

        foreach (var each in errors)
        {
            var context = new ErrorContext(each, call.TargetType, call.Method, call.Arguments, call.Metadata);
            await ErrorReporter.ReportAsync(context, call.Services, started).ConfigureAwait(false);
        }

        if (marker.Rethrow)
        {
            return task;
        }

        if (fallback is null && HostedCall.Of(call) is { } host)
        {
            host.Reported(error);
            return task;
        }

        T? answer = default;
        if (fallback is null && !TryAnswer(call, error, out answer))
        {
            // An outer [CatchError] is not to report it again.
            Array.ForEach([.. errors], ErrorReporter.NoteReported);
            return task;
        }

        ResetOutValues(call);
        return fallback is null ? Task.FromResult(answer!) : fallback.AnswerAsync(call, error).AsTask();
    }

    private bool Catches<T>(Invocation<T> call, Exception error) =>
        (marker.ExceptionTypes.Count == 0 || marker.ExceptionTypes.Any(type => type.IsInstanceOfType(error)))
        && error is not (GuardRefusedException or AggregateException { InnerExceptions: [GuardRefusedException] })
        && !IsCancellation(call, error)
        && (HostedCall.Of(call) is { } host ? !host.IsCallersFault(error) : !(skipsSelfCalls && call.IsSelfCall));
}
