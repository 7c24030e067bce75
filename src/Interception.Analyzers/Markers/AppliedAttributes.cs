using System.Collections.Concurrent;

namespace Interception.Analyzers;

/// <summary>
/// Tells which attributes the <c>[assembly: Apply&lt;T&gt;]</c> lines of a class's assembly give to that class.
/// </summary>
internal sealed class AppliedAttributes
{
    private readonly ConcurrentDictionary<IAssemblySymbol, Line[]> _lines = new(Symbols.Comparer);

    /// <summary>
    /// The attribute types, without those whose place a written one takes. None for what is not a class.
    /// </summary>
    public IEnumerable<INamedTypeSymbol> On(ISymbol symbol)
    {
        if (symbol is not INamedTypeSymbol { TypeKind: TypeKind.Class, IsStatic: false } type
            || _lines.GetOrAdd(type.ContainingAssembly, Read) is not { Length: > 0 } lines)
        {
            return [];
        }

        var name = AssemblyFile.NameOf(type);
        return lines.Where(line => line.Covers(name))
            .Select(line => line.Attribute)
            .Where(applied => AttributeKinds.IsRepeatable(applied) || !IsWrittenOn(type, applied))
            .Distinct<INamedTypeSymbol>(Symbols.Comparer);
    }

    private static bool IsWrittenOn(INamedTypeSymbol type, INamedTypeSymbol attribute) =>
        type.GetAttributes().Any(written => Symbols.Comparer.Equals(written.AttributeClass, attribute));

    private static Line[] Read(IAssemblySymbol assembly) =>
    [
        .. from written in assembly.GetAttributes()
           where written.AttributeClass.IsOurs("ApplyAttribute") && written.ConstructorArguments.Length == 1
           let applied = written.AttributeClass!.TypeArguments.FirstOrDefault() as INamedTypeSymbol
           where applied is not null
           select new Line(applied, written),
    ];

    private sealed class Line(INamedTypeSymbol attribute, AttributeData written)
    {
        private readonly NameGlob _included = GlobOf(written.ConstructorArguments[0]);
        private readonly NameGlob[] _excluded =
        [
            .. written.NamedArguments
                .Where(setting => setting.Key == "Exclude")
                .Where(setting => setting.Value is { Kind: TypedConstantKind.Array, IsNull: false })
                .SelectMany(setting => setting.Value.Values)
                .Select(GlobOf),
        ];

        public INamedTypeSymbol Attribute => attribute;

        public bool Covers(string name) => _included.IsMatch(name) && !_excluded.Any(glob => glob.IsMatch(name));

        private static NameGlob GlobOf(TypedConstant text) =>
            new(text.Kind == TypedConstantKind.Primitive && text.Value is string glob ? glob : "");
    }
}
