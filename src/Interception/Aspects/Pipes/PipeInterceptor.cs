using System.ComponentModel.DataAnnotations;
using System.Diagnostics;

namespace Interception;

/// <summary>What <see cref="PipeAttribute{TPipe}"/> runs for one parameter.</summary>
[StackTraceHidden]
internal sealed class PipeInterceptor<TValue>(IPipe<TValue> pipe, PipeContext context) : IMethodInterceptor
{
    private readonly bool _isWrittenBack = MethodShapes.IsWrittenBack(context.Parameter);

    public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        // A pipe for int serves an int? too, and has nothing to say about null.
        var argument = call.Arguments.Get<object?>(context.Parameter.Position);
        if (argument is null && default(TValue) is not null)
        {
            return call.ProceedAsync();
        }

        var value = TransformAsync((TValue)argument!);
        return value.IsCompletedSuccessfully
            ? ProceedWith(value.Result, call)
            : new(ProceedWithAsync(value, call).Unwrap());
    }

    private async ValueTask<TValue> TransformAsync(TValue value)
    {
        try
        {
            return await pipe.TransformAsync(value, context).ConfigureAwait(false);
        }
        catch (Exception error) when (error is ValidationException or FormatException or OverflowException)
        {
            // Only a ValidationException's text is written for the caller.
            var name = ArgumentRejectedException.NameOf(context.Parameter);
            var reason = error is ValidationException ? error.Message : ArgumentRejectedException.NoReason;
            throw new ArgumentRejectedException(name, [(name, reason)], error);
        }
    }

    // The await keeps the caller's context, so that the method runs where it would without a pipe.
    private async Task<Task<T>> ProceedWithAsync<T>(ValueTask<TValue> pending, Invocation<T> call)
    {
        TValue value;
        try
        {
            value = await pending;
        }
        catch (ArgumentRejectedException rejection)
        {
            return Task.FromResult(call.Reject(rejection));
        }

        return ProceedWith(value, call).AsTask();
    }

    // The chain goes on with a copy of the arguments. Otherwise a retry further out would transform the value a second
    // time.
    private ValueTask<T> ProceedWith<T>(TValue value, Invocation<T> call)
    {
        var copy = call.With(call.Frame.Fork());
        if (_isWrittenBack)
        {
            copy.Frame.SeparateVariable(context.Parameter.Position);
        }

        copy.Arguments.Set(context.Parameter.Position, value);
        var pending = copy.ProceedAsync();
        return _isWrittenBack ? WriteBackAsync(pending, copy.Arguments, call.Arguments) : pending;
    }

    private async ValueTask<T> WriteBackAsync<T>(ValueTask<T> pending, Arguments copy, Arguments original)
    {
        try
        {
            return await pending.ConfigureAwait(false);
        }
        finally
        {
            original.Set(context.Parameter.Position, copy.Get<object?>(context.Parameter.Position));
        }
    }
}
