namespace Interception.EntityFrameworkCore;

/// <summary>
/// The order in which work is put back. A removed entity has to make way before another takes its key, and a new one
/// has to be there before a foreign key refers to it.
/// </summary>
internal enum PutBackOrder
{
    Statement,
    State,
    Field,
    Row,
    Property,
}
