using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Microsoft.Extensions.Logging;

namespace Interception;

/// <summary>
/// Turns an exception into a failure of the method's result type, by that type's <c>fromError</c> or
/// <c>fromRejection</c>.
/// </summary>
internal static class FailureAnswers
{
    /// <summary>
    /// Makes the failed result for an error. Returns false if <paramref name="make"/> gives no failure. If it throws,
    /// or gives a value that does not fit, that is logged.
    /// </summary>
    public static bool TryMake<T>(
        Invocation<T> call, Func<Exception, Type, object?> make, Exception error, [MaybeNullWhen(false)] out T answer)
    {
        try
        {
            var made = make(error, Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T));
            foreach (var candidate in made is null ? [] : ConversionsOf<T>(made))
            {
                if (call.Results.IsFailure(candidate))
                {
                    answer = candidate;
                    return true;
                }
            }
        }
        catch (Exception failure)
        {
            var logger = SafeLogger.From(call.Services, Names.Category(call.TargetType)).Insisting(LogLevel.Error);
            Messages.AnswerFailed(logger, failure, Names.OfClass(call.TargetType), call.Method.Name);
        }

        answer = default;
        return false;
    }

    // The value as a T, by each conversion that fits. There may be several: a Result<object> also takes an error as its
    // value, and that result is no failure.
    private static IEnumerable<T> ConversionsOf<T>(object value)
    {
        if (value is T same)
        {
            return [same];
        }

        var (source, target) = (value.GetType(), Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T));
        var operators = Platform.IsTrimmed ? [] : ImplicitOperators(source, target).ToList();
        if (operators is [])
        {
            var cause = Platform.IsTrimmed
                ? "An app with PublishAot or PublishTrimmed cannot look for a conversion"
                : "It has no implicit conversion";
            throw new InvalidCastException(
                $"fromError or fromRejection gave a value of type {Names.Short(source)}. "
                + $"{cause} to {Names.Short(target)}. Return that type itself: declare it with options.Results.Add, "
                + "or use the form of Add whose delegates also get the result's Type.");
        }

        return operators.Select(convert =>
            (T)convert.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [value], null)!);
    }

    private static IEnumerable<MethodInfo> ImplicitOperators(Type source, Type target) => Types.Hierarchy(source)
        .Prepend(target)
        .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static | BindingFlags.DeclaredOnly))
        .Where(method => method.Name == "op_Implicit" && method.ReturnType.IsAssignableTo(target))
        .Where(method => MethodShapes.ValueTypeOf(method.GetParameters()[0]).IsAssignableFrom(source));
}
