namespace Interception.EntityFrameworkCore;

/// <summary>What hooks did to a field, or to the collection in one. Both ways, it leaves alone what others have changed since.</summary>
internal interface IFieldChange
{
    WorkKey Key { get; }

    void Undo();

    /// <summary>Returns false if the field has been given another value.</summary>
    bool TryRedo();
}
