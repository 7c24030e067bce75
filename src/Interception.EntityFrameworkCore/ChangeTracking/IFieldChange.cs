using System.Reflection;

namespace Interception.EntityFrameworkCore;

/// <summary>What hooks did to a field, or to the collection in one. Both ways, it leaves alone what others have changed since.</summary>
internal interface IFieldChange
{
    /// <summary>The object that has the field, or the collection whose items have changed.</summary>
    object Owner { get; }

    /// <summary>Null for a change to a collection's items.</summary>
    FieldInfo? Field { get; }

    void Undo();

    /// <summary>Returns false if the field has been given another value.</summary>
    bool TryRedo();
}
