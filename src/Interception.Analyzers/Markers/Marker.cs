namespace Interception.Analyzers;

/// <summary>One use of a marker: an attribute that is written or applied, or a part of a composite that is.</summary>
/// <param name="type">The marker's class.</param>
/// <param name="writtenType">The class of the attribute in the source: the marker's, or a composite's.</param>
/// <param name="written">That attribute with its arguments. Null if <c>[assembly: Apply]</c> brings it.</param>
/// <param name="writtenOn">The declaration that has it.</param>
/// <param name="kinds">Reads the attributes' code.</param>
internal sealed class Marker(
    INamedTypeSymbol type,
    INamedTypeSymbol writtenType,
    AttributeData? written,
    ISymbol writtenOn,
    AttributeKinds kinds)
{
    public INamedTypeSymbol Type => type;

    public INamedTypeSymbol WrittenType => writtenType;

    public AttributeData? Written => written;

    public ISymbol WrittenOn => writtenOn;

    public bool IsFromComposite => !type.IsSame(writtenType);

    /// <summary>Whether the marker is on a class or an interface, and was not written for one method.</summary>
    public bool CoversManyMethods => writtenOn is INamedTypeSymbol;

    /// <summary>Whether the marker is a guard, or its code can make it one.</summary>
    public bool MayBeGuard => kinds.IsMandatory(type);

    /// <summary>Whether the marker is a guard, whatever its settings are.</summary>
    public bool IsGuard =>
        IsSurelyThere
        && (kinds.IsDerivedFromUseGuard(type) || (MayBeGuard && kinds.IsUnconditional(type, HasSettings)));

    /// <summary>Whether the marker's own code may leave out some of the methods that it covers.</summary>
    public bool MaySkip => CoversManyMethods && kinds.MaySkip(type);

    /// <summary>Whether the marker is certainly there. A part of a composite that has conditions may not be.</summary>
    public bool IsSurelyThere => !IsFromComposite || kinds.IsUnconditional(writtenType, HasSettings);

    private bool HasSettings => written is { ConstructorArguments.IsEmpty: false } or { NamedArguments.IsEmpty: false };

    /// <summary>
    /// The marker and its place, as the container says it of a member of <paramref name="owner"/>:
    /// <c>[Log] on the class</c>.
    /// </summary>
    public string Describe(INamedTypeSymbol owner, ISymbol? member)
    {
        var through = IsFromComposite ? $" through {Names.Attribute(writtenType)}" : "";
        var declaration = writtenOn is IParameterSymbol ? writtenOn.ContainingSymbol : writtenOn;
        var place = writtenOn switch
        {
            INamedTypeSymbol level when level.IsSame(owner) && owner.TypeKind != TypeKind.Interface => "the class",
            INamedTypeSymbol level => Names.Short(level),
            _ when !declaration.IsSame(member) => $"{Names.Short(declaration.ContainingType)}.{declaration.Name}",
            IParameterSymbol => "the parameter",
            IMethodSymbol method when !method.IsConstructor() => "the method",
            _ => "the member",
        };
        return $"{Names.Attribute(type)}{through} {(written is null ? "applied to" : "on")} {place}";
    }
}
