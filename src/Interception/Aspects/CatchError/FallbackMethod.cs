using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// The method that <see cref="CatchErrorAttribute.Fallback"/> names, matched to the method that it answers for.
/// </summary>
[StackTraceHidden]
[UnconditionalSuppressMessage(
    "AOT", "IL3050", Justification = "A generic fallback is refused where there is no dynamic code.")]
internal sealed class FallbackMethod(MethodInfo method, bool takesArguments, bool takesError)
{
    /// <summary>Finds the fallback, or refuses the marker. Null when there is none to call.</summary>
    public static FallbackMethod? Find(CatchErrorAttribute marker, MarkerContext context)
    {
        if (marker.Fallback is not { } name)
        {
            return null;
        }

        var named = Types.Hierarchy(context.TargetType)
            .SelectMany(MethodScanner.DeclaredBy)
            .Where(candidate => candidate.Name == name)
            .ToList();
        if (context.Source.Level == MetadataLevel.Class && context.Method.Name == name)
        {
            // A public fallback is covered by its class's marker too, and cannot be its own fallback.
            return null;
        }

        if (!RuntimeFeature.IsDynamicCodeSupported && named.Exists(candidate => candidate.IsGenericMethod))
        {
            context.Refuse(
                $"a native program may have no code for the generic fallback '{name}'",
                "Catch the error in the method, or return the default.");
            return null;
        }

        var found = named
            .Where(candidate => !candidate.HasSameMetadataDefinitionAs(context.Method))
            .OrderByDescending(candidate => candidate.GetParameters().Length)
            .Select(candidate => Match(candidate, marker, context))
            .FirstOrDefault(match => match is not null);
        if (found is null)
        {
            var signatures = named.ConvertAll(other => $"{Names.Short(other.ReturnType)} {Names.Signature(other)}");
            var cause = Wording.NoFallback(name, signatures);
            var takesRefStruct = Array.Exists(context.Method.GetParameters(), MethodShapes.IsRefStruct);
            context.Refuse(cause, Wording.NameAnotherFallback(Names.Short(context.Method.ReturnType), takesRefStruct));
        }

        return found;
    }

    public ValueTask<T> AnswerAsync<T>(Invocation<T> call, Exception error)
    {
        var count = takesArguments ? call.Arguments.Count : 0;
        object?[] values = [.. call.Arguments.Take(count), .. takesError ? [error] : Array.Empty<object>()];
        var closed = method.IsGenericMethod ? method.MakeGenericMethod(call.Method.GetGenericArguments()) : method;
        var answer = closed.Invoke(call.Target, BindingFlags.DoNotWrapExceptions, null, values, null);
        var passed = closed.GetParameters().Take(count);
        foreach (var parameter in passed.Where(parameter => parameter.ParameterType.IsByRef))
        {
            call.Arguments.Set(parameter.Position, values[parameter.Position]);
        }

        return call.AnswerWithAsync(answer);
    }

    private static FallbackMethod? Match(MethodInfo candidate, CatchErrorAttribute marker, MarkerContext context)
    {
        if (candidate.IsGenericMethod && !CanCloseAlike(candidate, context.Method))
        {
            return null;
        }

        var closed = candidate.IsGenericMethod
            ? candidate.MakeGenericMethod(context.Method.GetGenericArguments())
            : candidate;
        var given = Array.ConvertAll(context.Method.GetParameters(), parameter => parameter.ParameterType);
        var taken = Array.ConvertAll(closed.GetParameters(), parameter => parameter.ParameterType);
        var caught = marker.ExceptionTypes.DefaultIfEmpty(typeof(Exception));
        var takesError = !Accepts(taken, given)
            && taken is [.., var last]
            && typeof(Exception).IsAssignableFrom(last)
            && caught.All(last.IsAssignableFrom);
        var rest = takesError ? taken[..^1] : taken;
        var hasRefStruct = Array.Exists(context.Method.GetParameters(), MethodShapes.IsRefStruct);
        var fits = rest is [] || (Accepts(rest, given) && !hasRefStruct);
        return fits && CanAnswer(closed, context) ? new FallbackMethod(candidate, rest is not [], takesError) : null;
    }

    private static bool CanCloseAlike(MethodInfo candidate, MethodInfo original)
    {
        try
        {
            return candidate.MakeGenericMethod(original.GetGenericArguments()) is not null;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    private static bool Accepts(Type[] taken, Type[] given) =>
        taken.Length == given.Length && taken.Zip(given).All(pair => pair.First.IsAssignableFrom(pair.Second));

    // A task method's fallback may also be synchronous, or return the other kind of task.
    private static bool CanAnswer(MethodInfo candidate, MarkerContext context) =>
        context.Method.ReturnType.IsAssignableFrom(candidate.ReturnType)
        || (context.Shape == MethodShape.Asynchronous && MethodShapes.ShapeOf(candidate) switch
        {
            MethodShape.Synchronous => context.ResultType.IsAssignableFrom(MethodShapes.ResultOf(candidate)),
            MethodShape.Asynchronous => context.ResultType == MethodShapes.ResultOf(candidate),
            _ => false,
        });
}
