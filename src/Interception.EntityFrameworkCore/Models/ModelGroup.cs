namespace Interception.EntityFrameworkCore;

/// <summary>What one <c>[AutoModels]</c> found.</summary>
/// <param name="Module">The module that carries it.</param>
/// <param name="Connection">Null for the default connection.</param>
/// <param name="Classes">The entities.</param>
/// <param name="Configurations">Their configurations.</param>
/// <param name="Trackers">The event trackers that lie among them, which it does not register.</param>
internal sealed record ModelGroup(
    Type Module,
    string? Connection,
    IReadOnlyList<Type> Classes,
    IReadOnlyList<Type> Configurations,
    IReadOnlyList<Type> Trackers);
