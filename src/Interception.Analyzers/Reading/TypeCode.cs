namespace Interception.Analyzers;

/// <summary>What the code of one class does, as far as its calls show.</summary>
internal sealed class TypeCode
{
    /// <summary>The methods, setters and constructors that it calls, by their names in metadata.</summary>
    public List<(INamedTypeSymbol Type, string Member)> Calls { get; } = [];

    /// <summary>The classes to which it may hand a <c>MarkerContext</c>.</summary>
    public List<INamedTypeSymbol> Helpers { get; } = [];

    /// <summary>
    /// Whether what it does may depend on a condition. Null for compiled code, in which an iterator branches anyway.
    /// </summary>
    public bool? HasConditions { get; set; }

    public IEnumerable<INamedTypeSymbol> Constructed =>
        Calls.Where(call => call.Member == WellKnownMemberNames.InstanceConstructorName).Select(call => call.Type);

    public bool CallsContext(string member) =>
        Calls.Exists(call => call.Member == member && call.Type.IsOurs("MarkerContext"));
}
