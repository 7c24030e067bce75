namespace Interception.EntityFrameworkCore;

/// <summary>A removed entity has to make way before another takes its key, and a new one has to be there before a foreign key names it.</summary>
internal enum PutBackOrder
{
    Statement,
    State,
    Field,
    Row,
    Property,
}
