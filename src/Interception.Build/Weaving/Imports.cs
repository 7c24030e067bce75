using System.Text;
using Mono.Cecil;

namespace Interception.Build;

/// <summary>
/// The types and methods of the library and of .NET that woven code uses, as references of the woven module.
/// </summary>
internal sealed class Imports(ModuleDefinition module)
{
    private const string Runtime = "System.Runtime";

    private readonly Dictionary<string, MethodReference> _methods = [];
    private readonly Dictionary<(string Name, object? Argument), CustomAttribute?> _attributes = [];

    public ModuleDefinition Module => module;

    public TypeReference Scope => field ??= module.ImportReference(LibraryType("IInterceptionScope"));

    public TypeReference WovenCall => field ??= module.ImportReference(LibraryType("WovenCall`2"));

    public TypeReference NoResult => field ??= module.ImportReference(LibraryType("NoResult"));

    public TypeReference MethodHandle => field ??= module.ImportReference(Find(Runtime, "System.RuntimeMethodHandle"));

    /// <summary>What a runtime-async method awaits through.</summary>
    public TypeDefinition AsyncHelpers => field ??= Find(Runtime, $"{CecilExtensions.CompilerServices}.AsyncHelpers")!;

    /// <summary>Whether the project references the library, in a version that woven code can call.</summary>
    public bool HasLibrary => Find(Markers.Library, $"{Markers.Namespace}.Weaving") is not null;

    /// <summary>A method of the library's <c>Weaving</c> class.</summary>
    public MethodReference Weaving(string name)
    {
        if (!_methods.TryGetValue(name, out var method))
        {
            _methods[name] = method = ImportMethod("Weaving", name);
        }

        return method;
    }

    public GenericInstanceMethod Weaving(string name, params TypeReference[] typeArguments)
    {
        var closed = new GenericInstanceMethod(Weaving(name));
        Array.ForEach(typeArguments, closed.GenericArguments.Add);
        return closed;
    }

    /// <summary>A method of one closed form of <see cref="WovenCall"/>.</summary>
    public MethodReference OfWovenCall(TypeReference closed, string name)
    {
        if (!_methods.TryGetValue(name, out var open))
        {
            _methods[name] = open = ImportMethod("WovenCall`2", name);
        }

        var parameter = new ParameterDefinition(open.Parameters[0].ParameterType);
        return new(name, open.ReturnType, closed) { HasThis = true, Parameters = { parameter } };
    }

    /// <summary>An instance method of another assembly's type, which may be a closed generic one.</summary>
    public MethodReference MethodOf(TypeReference owner, MethodDefinition method)
    {
        var imported = module.ImportReference(method);
        imported.DeclaringType = owner;
        return imported;
    }

    public CustomAttribute CompilerGenerated() =>
        RuntimeAttribute($"{CecilExtensions.CompilerServices}.CompilerGeneratedAttribute");

    /// <summary>
    /// One of .NET's attributes, with no argument or one that is an <c>int</c>, an enum or a short ASCII string.
    /// </summary>
    public CustomAttribute RuntimeAttribute(string name, object? argument = null) =>
        Attribute(Runtime, name, argument)!;

    /// <summary>
    /// An attribute from another assembly, with at most one argument. Null if the project does not reference the
    /// assembly.
    /// </summary>
    public CustomAttribute? Attribute(string assembly, string name, object? argument = null)
    {
        if (!_attributes.TryGetValue((name, argument), out var attribute))
        {
            var count = argument is null ? 0 : 1;
            var constructor = Find(assembly, name)?.Methods
                .FirstOrDefault(method => method.IsConstructor && method.Parameters.Count == count);

            // The blob is the fixed two-byte header, the argument, and the count of named arguments, which is zero.
            byte[] blob = [1, 0, .. Encode(argument), 0, 0];
            attribute = constructor is null ? null : new CustomAttribute(module.ImportReference(constructor), blob);
            _attributes[(name, argument)] = attribute;
        }

        return attribute;
    }

    private static byte[] Encode(object? argument) => argument switch
    {
        int number => BitConverter.GetBytes(number),
        string text => [(byte)text.Length, .. Encoding.ASCII.GetBytes(text)],
        _ => [],
    };

    private TypeDefinition? Find(string assembly, string name) =>
        module.AssemblyResolver.Resolve(new AssemblyNameReference(assembly, null))?.MainModule.GetType(name);

    private MethodReference ImportMethod(string type, string name) =>
        module.ImportReference(LibraryType(type).Methods.Single(candidate => candidate.Name == name));

    private TypeDefinition LibraryType(string name) =>
        Find(Markers.Library, $"{Markers.Namespace}.{name}") ?? throw new StepException(
            StepIds.Failed,
            $"Woven code calls the {Markers.Library} library, and the project does not reference it, "
            + "or references an older version than the build step's. "
            + $"Reference the {Markers.Library} package or project.");
}
