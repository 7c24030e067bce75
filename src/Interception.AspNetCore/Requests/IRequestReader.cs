namespace Interception.AspNetCore;

/// <summary>
/// Makes an action's argument from the request. Put it to work with <see cref="FromRequestAttribute{TReader}"/>.
/// </summary>
/// <typeparam name="T">The parameter's type, or one that can be assigned to it.</typeparam>
public interface IRequestReader<T>
{
    /// <summary>Returns the argument. An <see cref="ArgumentRejectedException"/> answers 400.</summary>
    ValueTask<T> ReadAsync(HttpContext context);
}
