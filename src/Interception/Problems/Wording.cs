using Limit = (string Id, string Cause, string Fix);

namespace Interception;

/// <summary>
/// The words for what both the container and the analyzers find. The analyzers compile this file too, for .NET Standard
/// 2.0.
/// </summary>
internal static class Wording
{
    public const string KeepMandatoryMarker = "keep the marker to the methods that can have it";
    public const string ExcludeMethod = "put [NoIntercept] on the method";
    public const string RemoveMarker = "take the marker off";

    public static Limit StaticMethod =>
        (ProblemIds.UnsupportedMember, "a proxy cannot intercept a static method", "Make it an instance method");

    public static Limit PrivateMethod => (
        ProblemIds.UnsupportedMember,
        "a proxy cannot intercept a private method or a local function",
        "Make it a public, internal or protected method, or put [Woven] on its class");

    public static Limit SealedInInterface =>
        (ProblemIds.UnsupportedMember, "a proxy cannot intercept a sealed method of an interface", "Take `sealed` off");

    public static Limit RefReturn =>
        (ProblemIds.UnsupportedSignature, "a proxy cannot return a reference", "Return the value");

    public static Limit ArgList =>
        (ProblemIds.UnsupportedSignature, "a proxy cannot pass __arglist", "Take a params array");

    public static Limit AllowsRefStruct => (
        ProblemIds.UnsupportedSignature,
        "a proxy cannot pass a ref struct",
        "Take `allows ref struct` off the type parameter");

    public static Limit AsyncVoid =>
        (ProblemIds.AsyncVoid, "nothing can wait for an async void method or see its errors", "Return Task");

    public static Limit PointerType(bool isResult) =>
        (ProblemIds.UnsupportedSignature, "a proxy cannot pass a pointer", $"{Verb(isResult)} an nint");

    public static Limit RefStruct(string type, bool isSpan, bool isResult) => (
        ProblemIds.UnsupportedSignature,
        "a proxy cannot pass a ref struct",
        isSpan
            ? $"{Verb(isResult)} {type.Replace("Span<", "Memory<")}"
            : $"{Verb(isResult)} a class or an ordinary struct in place of {type}");

    public static Limit OtherAwaitable(string type) => (
        ProblemIds.UnsupportedSignature,
        $"an interceptor cannot wait for a {type} or see its errors",
        "Return a Task or a ValueTask");

    public static Limit SetTooLate(string? parameter) => (
        ProblemIds.ByRefOnDeferredCall,
        $"the method may run after the call has returned, too late to set '{parameter}'",
        "Put that value into the result");

    public static Limit Misplaced(string place) => (
        ProblemIds.UnsupportedMember,
        $"a proxy cannot intercept {place}",
        "Move the marker to a method or an accessor");

    public static string CannotHold(string markers, string cause) => $"{markers} cannot run here: {cause}.";

    /// <param name="name">What the marker's <c>Fallback</c> says.</param>
    /// <param name="candidates">The methods of that name, each with its return type.</param>
    public static string NoFallback(string name, IReadOnlyCollection<string> candidates) => candidates.Count == 0
        ? $"the class has no method named '{name}' to fall back on"
        : $"the fallback {string.Join(" or ", candidates)} does not fit";

    public static string NameAnotherFallback(string returnType, bool takesRefStruct) =>
        $"Name another method that returns {returnType} and takes " + (takesRefStruct
            ? "no parameter or only the exception, since a ref struct cannot be passed on."
            : "the same parameters or none, with or without the exception as a last one.");

    private static string Verb(bool isResult) => isResult ? "Return" : "Take";
}
