using Microsoft.AspNetCore.Mvc.ModelBinding;

namespace Interception.AspNetCore;

/// <summary>
/// Fills an action's parameter from a reader, after the guards and before the pipes. MVC neither binds, validates nor
/// documents the parameter.
/// </summary>
/// <typeparam name="TReader">
/// An <see cref="IRequestReader{T}"/> for the parameter's type. It comes from the request's scope, and needs no
/// registration.
/// </typeparam>
[AttributeUsage(AttributeTargets.Parameter)]
public class FromRequestAttribute<TReader> : Attribute, IFromRequest, IBindingSourceMetadata
    where TReader : class
{
    Type IFromRequest.ReaderType => typeof(TReader);

    // Where MVC does get to see the parameter, as in a Razor page, it must not fill it with what the client sent.
    BindingSource IBindingSourceMetadata.BindingSource => BindingSource.Services;
}
