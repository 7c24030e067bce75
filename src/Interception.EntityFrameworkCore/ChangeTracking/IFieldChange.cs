using System.Reflection;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// What hooks did to a field, or to the collection in one. Undoing and redoing both leave alone what other code has
/// changed since.
/// </summary>
internal interface IFieldChange
{
    /// <summary>The object that has the field, or the collection whose items have changed.</summary>
    object Owner { get; }

    /// <summary>The field that has changed. Null for a change to a collection's items.</summary>
    FieldInfo? Field { get; }

    void Undo();

    /// <summary>Makes the change again. Returns false if the field has been given another value meanwhile.</summary>
    bool TryRedo();
}
