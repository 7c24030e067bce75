using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;

namespace Interception.Caching;

/// <summary>
/// The fingerprint of a type and whether it is sensitive, both found by walking the declared types of its fields and
/// items.
/// </summary>
/// <remarks>A survey is the same with and without serializers, so registering one changes no key.</remarks>
internal sealed class TypeSurvey
{
    private const BindingFlags Members =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static readonly ConditionalWeakTable<Type, TypeSurvey> Made = [];

    private TypeSurvey(Type type)
    {
        var description = new StringBuilder();
        var seen = new HashSet<Type>();
        var waiting = new Stack<Type>([type]);
        while (waiting.TryPop(out var next))
        {
            var layout = Layouts.Of(Nullable.GetUnderlyingType(next) ?? next);
            if (!seen.Add(layout.Type))
            {
                continue;
            }

            IsSensitive |= IsMarkedSensitive(layout.Type);
            description.AppendLine(Describe(layout));
            foreach (var part in layout.PartsAndItems)
            {
                waiting.Push(part.Type);
            }
        }

        var text = Encoding.UTF8.GetBytes(description.Replace("\r", "").ToString());
        Fingerprint = new(SHA256.HashData(text).AsSpan(0, 16));
    }

    /// <summary>
    /// A hash that changes with any name, field or enum member in the type, so that one deployment never misreads
    /// another's bytes.
    /// </summary>
    public Guid Fingerprint { get; }

    /// <summary>Whether any type or member in it is <see cref="SensitiveAttribute"/>.</summary>
    public bool IsSensitive { get; }

    public static TypeSurvey Of(Type type) => Made.GetValue(type, static type => new(type));

    private static string Describe(Layout layout)
    {
        var parts = layout.Type.IsEnum
            ? EnumMembers(layout.Type).Prepend(TypeNames.Full(layout.Type.GetEnumUnderlyingType()))
            : layout.Parts.Select(part => $"{part.Name}:{TypeNames.Full(part.Type)}");
        var kind = layout.Type.IsValueType ? "struct" : "class";
        return $"{kind} {TypeNames.Full(layout.Type)} {{{string.Join(';', parts)}}}";
    }

    private static IEnumerable<string> EnumMembers(Type type) =>
        type.GetFields(BindingFlags.Public | BindingFlags.Static)
            .Select(member => FormattableString.Invariant($"{member.Name}={member.GetRawConstantValue()}"))
            .Order(StringComparer.Ordinal);

    private static bool IsMarkedSensitive(Type type) =>
        Layouts.SelfAndBases(type).Where(owner => !Layouts.IsOfFramework(owner))
            .SelectMany(PlacesIn)
            .Any(place => place.IsDefined(typeof(SensitiveAttribute), inherit: false));

    // On a positional record, an attribute lands on the constructor's parameter.
    private static ICustomAttributeProvider[] PlacesIn(Type type) =>
    [
        type,
        .. type.GetFields(Members),
        .. type.GetProperties(Members),
        .. type.GetConstructors(Members).SelectMany(constructor => constructor.GetParameters()),
    ];
}
