using Mono.Cecil;

namespace Interception.Build;

/// <summary>
/// One <c>[assembly: Apply&lt;T&gt;]</c>, which counts as <c>T</c> written on each class that it covers.
/// </summary>
internal sealed class ApplyLine
{
    private readonly NameGlob _included;
    private readonly NameGlob[] _excluded;

    private ApplyLine(CustomAttribute written)
    {
        var excluded = written.Properties.FirstOrDefault(setting => setting.Name == "Exclude").Argument.Value;
        Attribute = ((GenericInstanceType)written.AttributeType).GenericArguments[0];
        Glob = TextOf(written.ConstructorArguments[0]);
        Exclude = Array.ConvertAll(excluded as CustomAttributeArgument[] ?? [], TextOf);
        _included = new(Glob);
        _excluded = Array.ConvertAll(Exclude, glob => new NameGlob(glob));
    }

    public TypeReference Attribute { get; }

    public string Glob { get; }

    public string[] Exclude { get; }

    public static List<ApplyLine> In(ModuleDefinition module) =>
    [
        .. from attribute in module.Assembly.CustomAttributes
           where attribute.AttributeType.Is(Markers.Namespace, "ApplyAttribute`1")
           select new ApplyLine(attribute),
    ];

    /// <summary>Whether the glob matches the class, before <see cref="Exclude"/> has its say.</summary>
    public bool Matches(TypeDefinition type) => type.IsWrittenClass() && _included.IsMatch(type.FullName);

    public bool Covers(TypeDefinition type) => Matches(type) && !_excluded.Any(glob => glob.IsMatch(type.FullName));

    public override string ToString() => $"[assembly: Apply<{Attribute.Name.Split('`')[0]}>(\"{Glob}\")]";

    private static string TextOf(CustomAttributeArgument argument) => argument.Value as string ?? "";
}
