using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// The principal that one column of a foreign key refers to. The entity is kept and not its key, which may be temporary
/// and so differ at the next attempt.
/// </summary>
internal sealed record PrincipalLink(IProperty Property, IUpdateEntry Principal, IProperty PrincipalProperty)
{
    /// <summary>Returns null unless the property names a tracked entity.</summary>
    public static PrincipalLink? Of(IUpdateAdapter tracker, IUpdateEntry dependent, IProperty property)
    {
        var keys = property.GetContainingForeignKeys();
        foreach (var key in keys.Where(key => key.DeclaringEntityType.IsAssignableFrom(dependent.EntityType)))
        {
            if (tracker.FindPrincipal(dependent, key) is { } principal && principal != dependent)
            {
                return new(property, principal, key.PrincipalKey.Properties[key.Properties.ToList().IndexOf(property)]);
            }
        }

        return null;
    }

    public void CopyKeyTo(IUpdateEntry dependent)
    {
        var column = dependent.ToEntityEntry().Property(Property);
        column.CurrentValue = Principal.GetCurrentValue(PrincipalProperty);
        column.IsTemporary = Principal.HasTemporaryValue(PrincipalProperty);
    }
}
