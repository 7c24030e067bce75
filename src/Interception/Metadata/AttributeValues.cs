using System.Reflection;

namespace Interception;

/// <summary>Compares attributes by their settings. <see cref="Attribute.Equals"/> takes two equal lists or sets for different ones.</summary>
internal static class AttributeValues
{
    private const int MaxDepth = 8;

    public static bool AreEqual(Attribute one, Attribute other) => AreEqual(one, other, MaxDepth);

    private static bool AreEqual(object? one, object? other, int depth) =>
        Equals(one, other) || (depth > 0 && one is not null && one.GetType() == other?.GetType() && one switch
        {
            Array items => items.Length == ((Array)other).Length
                && items.Cast<object?>().Zip(((Array)other).Cast<object?>()).All(pair => AreEqual(pair.First, pair.Second, depth - 1)),
            string or MemberInfo => false,
            _ => !one.GetType().IsPrimitive && Types.Hierarchy(one.GetType())
                .SelectMany(level => level.GetFields(MethodScanner.Declared & ~BindingFlags.Static))
                .All(field => AreEqual(field.GetValue(one), field.GetValue(other), depth - 1)),
        });
}
