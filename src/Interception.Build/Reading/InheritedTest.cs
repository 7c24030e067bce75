using Mono.Cecil;

namespace Interception.Build;

/// <summary>
/// A test that a type passes by itself, or through a base class or an interface. Each answer is remembered.
/// </summary>
internal sealed class InheritedTest(Hierarchy hierarchy, Func<TypeDefinition, bool> passesItself)
{
    private readonly Dictionary<TypeDefinition, bool> _answers = [];

    public bool Passes(TypeDefinition type)
    {
        if (!_answers.TryGetValue(type, out var passes))
        {
            _answers[type] = passes =
                passesItself(type)
                || (hierarchy.ResolveUserType(type.BaseType) is { } parent && Passes(parent))
                || hierarchy.UserInterfaces(type).Any(Passes);
        }

        return passes;
    }
}
