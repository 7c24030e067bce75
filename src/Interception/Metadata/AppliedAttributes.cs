using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>The <c>[assembly: Apply&lt;T&gt;]</c> lines of one assembly, and the classes that they cover.</summary>
internal sealed class AppliedAttributes
{
    // Null for an assembly without such a line, which costs its classes one look-up each.
    private static readonly ConditionalWeakTable<Assembly, AppliedAttributes?> ByAssembly = [];

    private readonly Line[] _lines;

    private AppliedAttributes(Assembly assembly) =>
        _lines = [.. WrittenAttributes.On(assembly, out _).OfType<IApplyAttribute>().Select(line => new Line(line))];

    /// <summary>The lines that cover the class itself, one for each attribute type. Null if there are none.</summary>
    public static IApplyAttribute[]? On(Type type) => ByAssembly.GetValue(type.Assembly, Read)?.Covering(type);

    private static AppliedAttributes? Read(Assembly assembly) =>
        assembly.Has(typeof(IApplyAttribute)) ? new(assembly) : null;

    // The build step chooses from the same classes: no struct, interface, delegate or static class.
    private static bool CanBeCovered(Type type) =>
        type is { IsClass: true, HasElementType: false, IsGenericParameter: false }
        && !(type.IsAbstract && type.IsSealed)
        && !type.IsSubclassOf(typeof(Delegate))
        && !IsCompilersOwn(type);

    private static bool IsCompilersOwn(Type type) =>
        (type.Name[0] == '<' && type.Has(typeof(CompilerGeneratedAttribute)))
        || (type.DeclaringType is { } outer && IsCompilersOwn(outer));

    private IApplyAttribute[]? Covering(Type type)
    {
        if (!CanBeCovered(type))
        {
            return null;
        }

        var name = Types.Definition(type).FullName!;
        var covering = _lines.Where(line => line.Covers(name)).Select(line => line.Written);
        return covering.DistinctBy(line => line.AttributeType).ToArray() is [_, ..] found ? found : null;
    }

    private sealed class Line(IApplyAttribute written)
    {
        private readonly NameGlob _included = new(written.Glob ?? "");
        private readonly NameGlob[] _excluded =
            Array.ConvertAll(written.Exclude ?? [], glob => new NameGlob(glob ?? ""));

        public IApplyAttribute Written => written;

        public bool Covers(string name) => _included.IsMatch(name) && !_excluded.Any(glob => glob.IsMatch(name));
    }
}
