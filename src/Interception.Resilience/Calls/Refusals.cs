namespace Interception.Resilience;

/// <summary>The methods on which the markers of this package cannot run.</summary>
internal static class Refusals
{
    /// <summary>Refuses a method whose work is done while its caller reads the result.</summary>
    public static void RefuseDeferredWork(this MarkerContext context)
    {
        if (IsStream(context.Shape) || IsAsyncEnumerable(context.ResultType))
        {
            context.RefuseMethod(
                "it returns a stream, whose items reach the caller one by one and cannot be taken back",
                "Return a list, or mark a method that fetches one page");
        }
        else if (typeof(IQueryable).IsAssignableFrom(context.ResultType))
        {
            context.RefuseMethod(
                "it returns a query, which runs only after the call has ended",
                "Run the query in the method and return a list");
        }
    }

    /// <summary>
    /// Refuses a method that can change an argument in a way that cannot be undone for the next attempt.
    /// </summary>
    public static void RefuseUnrestorableArguments(this MarkerContext context)
    {
        var byRef = context.Method.GetParameters()
            .Where(parameter => MarkedMethod.IsWrittenBack(parameter) && !parameter.IsOut);
        if (byRef.FirstOrDefault(parameter => MarkedMethod.TypeOf(parameter).IsByRefLike) is { } refStruct)
        {
            context.RefuseMethod(
                $"'{refStruct.Name}' is a ref struct passed by ref, "
                    + "which cannot be put back as it was for another attempt",
                "Pass it by value");
        }
    }

    /// <summary>
    /// Refuses the method, and adds to <paramref name="fix"/> how to exempt it from the marker. So
    /// <paramref name="fix"/> has no full stop.
    /// </summary>
    public static void RefuseMethod(this MarkerContext context, string cause, string fix)
    {
        var optOut = context.Source switch
        {
            { Origin: MetadataOrigin.Rule } => "add SkipUnsupported() to the rule",
            { Level: MetadataLevel.Class } => "put [NoIntercept] on the method",
            _ => "take the marker off",
        };
        context.Refuse(cause, $"{fix}, or {optOut}.");
    }

    /// <summary>
    /// Refuses a call of a generic method whose type argument makes it a stream, which start-up could not see.
    /// </summary>
    public static void ThrowIfStream(MethodShape shape, MarkedMethod method)
    {
        if (IsStream(shape))
        {
            throw new InvalidOperationException(
                $"[Retry], [Timeout] and [Resilience] cannot run on this call of {method.Name}: "
                    + "its type argument makes it a stream, "
                + "whose items cannot be taken back. Have it return a list.");
        }
    }

    private static bool IsStream(MethodShape shape) => shape is MethodShape.AsyncStream or MethodShape.Iterator;

    private static bool IsAsyncEnumerable(Type type) =>
        type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IAsyncEnumerable<>);
}
