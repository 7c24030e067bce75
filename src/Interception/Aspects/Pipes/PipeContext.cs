using System.Reflection;

namespace Interception;

/// <summary>The parameter that a pipe works on.</summary>
public sealed class PipeContext
{
    internal PipeContext(ParameterInfo parameter, Metadata metadata)
    {
        Parameter = parameter;
        Metadata = metadata;
    }

    /// <summary>The parameter as it is written on the real class.</summary>
    public ParameterInfo Parameter { get; }

    /// <summary>The parameter's effective attributes.</summary>
    public Metadata Metadata { get; }

    /// <summary>
    /// Makes the exception that rejects the argument: <c>throw context.Reject("It must be positive.")</c>.
    /// </summary>
    /// <param name="reason">What is wrong. On a route the client reads it.</param>
    public ArgumentRejectedException Reject(string reason) => new(ArgumentRejectedException.NameOf(Parameter), reason);
}
