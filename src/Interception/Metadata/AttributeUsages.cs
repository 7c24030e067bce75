using System.Reflection;

namespace Interception;

/// <summary>Reads an attribute type's <see cref="AttributeUsageAttribute"/>.</summary>
internal static class AttributeUsages
{
    public static bool IsInherited(Type attributeType) =>
        attributeType.GetCustomAttribute<AttributeUsageAttribute>()?.Inherited ?? true;

    public static bool IsRepeatable(Type attributeType)
    {
        for (var type = attributeType; type is not null; type = type.BaseType)
        {
            // The library's generic attributes allow multiple uses so that C# accepts two with different type
            // arguments. That says nothing about a consumer's marker that derives from one.
            var isLibraryBase = type != attributeType
                && type.IsGenericType
                && type.Assembly == typeof(AttributeUsages).Assembly;
            if (!isLibraryBase && type.GetCustomAttribute<AttributeUsageAttribute>(inherit: false) is { } usage)
            {
                return usage.AllowMultiple;
            }
        }

        return false;
    }
}
