namespace Interception.EntityFrameworkCore;

/// <summary>One property of an entity, before and after a save.</summary>
public sealed class PropertyChange
{
    internal PropertyChange(string name, object? oldValue, object? newValue)
    {
        Name = name;
        OldValue = oldValue;
        NewValue = newValue;
    }

    /// <summary>
    /// The property's name. Inside an owned or complex type it is a path, such as <c>Address.City</c>.
    /// </summary>
    public string Name { get; }

    /// <summary>The value that the context loaded or last saved. Null for an insert.</summary>
    public object? OldValue { get; }

    /// <summary>
    /// The value that is saved. Null for a delete, and for a key that the database has yet to generate.
    /// </summary>
    public object? NewValue { get; }
}
