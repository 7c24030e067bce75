using System.Reflection;

namespace Interception;

/// <summary>
/// Compares attributes by their settings. <see cref="Attribute.Equals"/> takes two equal lists or sets for different
/// ones.
/// </summary>
internal static class AttributeValues
{
    private const int MaxDepth = 8;

    public static bool AreEqual(Attribute one, Attribute other) => AreEqual(one, other, MaxDepth);

    private static bool AreEqual(object? one, object? other, int depth)
    {
        if (Equals(one, other))
        {
            return true;
        }

        if (depth == 0 || one is null or string or MemberInfo || one.GetType() != other?.GetType())
        {
            return false;
        }

        if (one is Array items)
        {
            var pairs = items.Cast<object?>().Zip(((Array)other).Cast<object?>());
            return items.Length == ((Array)other).Length
                && pairs.All(pair => AreEqual(pair.First, pair.Second, depth - 1));
        }

        var fields = Types.Hierarchy(one.GetType())
            .SelectMany(level => level.GetFields(MethodScanner.Declared & ~BindingFlags.Static));
        return !one.GetType().IsPrimitive
            && fields.All(field => AreEqual(field.GetValue(one), field.GetValue(other), depth - 1));
    }
}
