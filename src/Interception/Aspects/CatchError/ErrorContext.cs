using System.Reflection;

namespace Interception;

/// <summary>An error, and the call in which it was caught.</summary>
public sealed class ErrorContext
{
    internal ErrorContext(
        Exception exception, Type targetType, MethodInfo method, Arguments arguments, Metadata metadata)
    {
        Exception = exception;
        TargetType = targetType;
        Method = method;
        Arguments = arguments;
        Metadata = metadata;
    }

    /// <summary>The error.</summary>
    public Exception Exception { get; }

    /// <summary>The real class.</summary>
    public Type TargetType { get; }

    /// <summary>The method as it is written on the real class.</summary>
    public MethodInfo Method { get; }

    /// <summary>The call's arguments.</summary>
    public Arguments Arguments { get; }

    /// <summary>The effective attributes of the method and its class.</summary>
    public Metadata Metadata { get; }
}
