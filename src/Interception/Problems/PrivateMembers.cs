using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Interception;

/// <summary>
/// Finds a dependency's private members. One that is gone is an error that names it, and never a feature that stops in
/// silence.
/// </summary>
/// <param name="assembly">The dependency.</param>
/// <param name="rootNamespace">What the names of its types are relative to.</param>
internal sealed class PrivateMembers(Assembly assembly, string rootNamespace)
{
    /// <summary>
    /// On a type or its assembly-qualified name, has the trimmer keep the fields that are looked for.
    /// </summary>
    public const DynamicallyAccessedMemberTypes Fields = DynamicallyAccessedMemberTypes.NonPublicFields;

    private const BindingFlags Any =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static | BindingFlags.Instance;

    [RequiresUnreferencedCode("The trimmer cannot tell which type is meant.")]
    public Type Type(string name) => assembly.GetType($"{rootNamespace}.{name}") ?? throw Changed(name);

    public FieldInfo Field(Type owner, string name) =>
        owner.GetField(name, Any) ?? throw Changed($"{owner.Name}.{name}");

    public MethodInfo Method(Type owner, string name) =>
        owner.GetMethod(name, Any) ?? throw Changed($"{owner.Name}.{name}");

    /// <summary>The value of a field, which is static if there is no <paramref name="instance"/>.</summary>
    public T Read<T>(Type owner, string name, object? instance = null) =>
        Field(owner, name).GetValue(instance) is T value ? value : throw Changed($"{owner.Name}.{name}");

    public NotSupportedException Changed(string what)
    {
        var dependency = assembly.GetName();
        return new(
            $"Interception does not work with {dependency.Name} {dependency.Version}, which has changed {what}. "
            + "Update Interception, or go back to a version that it supports.");
    }
}
