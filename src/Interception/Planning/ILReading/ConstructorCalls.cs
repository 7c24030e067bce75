using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Reflection.Emit;

namespace Interception;

/// <summary>
/// Finds where the code of some types constructs a class with <c>new</c>. It reads that code once, however many classes
/// are looked for.
/// </summary>
[UnconditionalSuppressMessage(
    "Trimming", "IL2026", Justification = "The IL and its tokens are read from the assembly as it runs.")]
internal sealed class ConstructorCalls(IEnumerable<Type> types)
{
    // What `with` calls. The copy of an intercepted object is intercepted.
    private const string RecordsCopy = "<Clone>$";

    private static readonly byte NewObject = (byte)OpCodes.Newobj.Value;

    private readonly Dictionary<Assembly, List<Body>> _bodies = [];

    private ILookup<Assembly, Type> TypesByAssembly => field ??= types.ToLookup(type => type.Assembly);

    /// <summary>One such method. Null if there is none, and in a native program.</summary>
    public MethodBase? Find(Type constructed)
    {
        if (Platform.IsNative)
        {
            return null;
        }

        // Resolving every instruction of an app is slow. In the class's own module, the bytes of the call are known.
        var tokens = constructed.GetConstructors().Select(constructor => constructor.MetadataToken);
        byte[][] calls = [.. tokens.Select(token => (byte[])[NewObject, .. BitConverter.GetBytes(token)])];
        return TypesByAssembly.Select(group => group.Key)
            .Where(assembly =>
                assembly == constructed.Assembly
                    || Application.MayReference(assembly, constructed.Assembly.GetName().Name))
            .SelectMany(BodiesIn)
            .Where(body => body.Method.Module != constructed.Module || constructed.IsGenericType || body.HasAny(calls))
            .FirstOrDefault(body => body.Constructed.Contains(constructed))?.Method;
    }

    private static IEnumerable<Type> WithGeneratedTypes(Type type) =>
        AttributeReader.Loadable(() => type.GetNestedTypes(BindingFlags.NonPublic), [])
            .Where(GeneratedCode.Is)
            .SelectMany(WithGeneratedTypes)
            .Prepend(type);

    private List<Body> BodiesIn(Assembly assembly)
    {
        if (!_bodies.TryGetValue(assembly, out var bodies))
        {
            var methods = TypesByAssembly[assembly].SelectMany(WithGeneratedTypes)
                .SelectMany(type => type.GetMembers(MethodScanner.Declared).OfType<MethodBase>())
                .Where(method => method.Name != RecordsCopy);
            _bodies[assembly] =
                bodies = [.. methods.Select(method => new Body(method)).Where(body => body.MayConstruct)];
        }

        return bodies;
    }

    private sealed class Body(MethodBase method)
    {
        private readonly byte[] _il =
            AttributeReader.Loadable(method, static method => method.GetMethodBody()?.GetILAsByteArray(), null) ?? [];

        public MethodBase Method => method;

        public bool MayConstruct => _il.Contains(NewObject);

        public Type[] Constructed => field ??=
        [
            .. Instruction.Of(method)
                .Where(instruction => instruction.Code == OpCodes.Newobj)
                .Select(instruction => instruction.Operand)
                .OfType<ConstructorInfo>()
                .Select(called => Types.Definition(called.DeclaringType!)),
        ];

        public bool HasAny(byte[][] calls) => Array.Exists(calls, call => _il.AsSpan().IndexOf(call) >= 0);
    }
}
