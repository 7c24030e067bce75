namespace Interception.EntityFrameworkCore;

/// <summary>Is told when one step of an <see cref="UndoLog"/> is taken back.</summary>
internal interface IUndoListener
{
    /// <summary>The step's changes are still in the context.</summary>
    void Undoing(UndoPlan plan);

    /// <summary>The step's changes are gone.</summary>
    void Undone();
}
