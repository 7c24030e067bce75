namespace Interception;

/// <summary>A scope that supplies what the steps of a chain need.</summary>
internal interface IComponentSource
{
    /// <summary>
    /// Gets an interceptor, a guard, a pipe or a reader: under its own registration, or else once per scope.
    /// </summary>
    object GetComponent(Type component);
}
