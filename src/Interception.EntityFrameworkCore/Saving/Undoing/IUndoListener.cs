namespace Interception.EntityFrameworkCore;

/// <summary>Is told when one step of an <see cref="UndoLog"/> is taken back.</summary>
internal interface IUndoListener
{
    /// <summary>Called before the step is taken back, while its changes are still in the context.</summary>
    void Undoing(UndoPlan plan);

    /// <summary>Called when the step's changes are gone.</summary>
    void Undone();
}
