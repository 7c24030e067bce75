namespace Interception;

/// <summary>
/// One declaration of <see cref="ResultOptions"/>: how the values of a type tell a failure, and how to make one.
/// </summary>
/// <param name="Type">The declared type. Its subclasses and implementations are covered too.</param>
/// <param name="IsFailure">Judges a value of the type.</param>
internal sealed record ResultType(Type Type, Func<object, bool> IsFailure)
{
    public Func<object, bool>? IsTransient { get; init; }

    public Func<Exception, Type, object?>? FromError { get; init; }

    public Func<Exception, Type, object?>? FromRejection { get; init; }
}
