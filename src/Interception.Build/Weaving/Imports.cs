using Mono.Cecil;

namespace Interception.Build;

/// <summary>The types and methods of the library and of .NET that woven code uses, as references of the woven module.</summary>
internal sealed class Imports(ModuleDefinition module)
{
    private const string Runtime = "System.Runtime";

    private readonly Dictionary<string, MethodReference?> _methods = [];

    public ModuleDefinition Module => module;

    public TypeReference Scope => field ??= module.ImportReference(LibraryType("IInterceptionScope"));

    public TypeReference WovenCall => field ??= module.ImportReference(LibraryType("IWovenCall`1"));

    public TypeReference NoResult => field ??= module.ImportReference(LibraryType("NoResult"));

    public TypeReference ValueType => field ??= module.ImportReference(Find(Runtime, "System.ValueType"));

    public TypeReference MethodHandle => field ??= module.ImportReference(Find(Runtime, "System.RuntimeMethodHandle"));

    /// <summary>A method of the library's <c>Weaving</c> class.</summary>
    public MethodReference Weaving(string name)
    {
        if (!_methods.TryGetValue(name, out var method))
        {
            _methods[name] = method = module.ImportReference(LibraryType("Weaving").Methods.Single(candidate => candidate.Name == name));
        }

        return method!;
    }

    public GenericInstanceMethod Weaving(string name, params TypeReference[] typeArguments)
    {
        var closed = new GenericInstanceMethod(Weaving(name));
        Array.ForEach(typeArguments, closed.GenericArguments.Add);
        return closed;
    }

    public CustomAttribute CompilerGenerated() => RuntimeAttribute($"{CecilExtensions.CompilerServices}.CompilerGeneratedAttribute");

    /// <summary>One of .NET's attributes, with no argument or one that is an <c>int</c> or an enum.</summary>
    public CustomAttribute RuntimeAttribute(string name, int? argument = null) => Attribute(Runtime, name, argument)!;

    /// <summary>Null if the project does not reference the assembly.</summary>
    public CustomAttribute? Attribute(string assembly, string name, int? argument = null)
    {
        if (!_methods.TryGetValue(name, out var constructor))
        {
            var found = Find(assembly, name)?.Methods.First(method => method.IsConstructor && method.Parameters.Count == (argument is null ? 0 : 1));
            _methods[name] = constructor = found is null ? null : module.ImportReference(found);
        }

        // A prolog, the argument, and a count of no named ones.
        byte[] blob = [1, 0, .. argument is { } value ? BitConverter.GetBytes(value) : [], 0, 0];
        return constructor is null ? null : new CustomAttribute(constructor, blob);
    }

    private TypeDefinition? Find(string assembly, string name) =>
        module.AssemblyResolver.Resolve(new AssemblyNameReference(assembly, null))?.MainModule.GetType(name);

    private TypeDefinition LibraryType(string name) => Find(Markers.Library, $"{Markers.Namespace}.{name}") ?? throw new StepException(
        StepIds.Failed,
        $"Woven code calls the {Markers.Library} library, and the project does not reference it, or references an older version than the build step's. "
        + $"Reference the {Markers.Library} package or project.");
}
