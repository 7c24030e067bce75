using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;

namespace Interception.Analyzers;

/// <summary>Lists what a compiled assembly uses. Types go by their full names in metadata.</summary>
internal sealed class AssemblyFile(PEReader image) : IDisposable
{
    private readonly MetadataReader _metadata = image.GetMetadataReader();

    /// <summary>The types of other assemblies that it names.</summary>
    public IEnumerable<string> UsedTypes => _metadata.TypeReferences.Select(type => NameOf(type));

    /// <summary>The members of other assemblies that it names.</summary>
    public IEnumerable<(string Type, string Member)> UsedMembers =>
        _metadata.MemberReferences.Select(member => Describe(member));

    public static AssemblyFile? TryOpen(string path)
    {
        try
        {
            // The image is read at once and the file closed, so that a build can replace it meanwhile.
            var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            return new(new PEReader(file, PEStreamOptions.PrefetchEntireImage));
        }
        catch (Exception error) when (
            error is IOException or UnauthorizedAccessException or BadImageFormatException or InvalidOperationException)
        {
            return null;
        }
    }

    public static string NameOf(INamedTypeSymbol type) =>
        type.ContainingType is { } outer
            ? $"{NameOf(outer)}+{type.MetadataName}"
            : $"{type.Namespace()}.{type.MetadataName}".TrimStart('.');

    /// <summary>What the type's methods call, with its lambdas and iterators.</summary>
    public IEnumerable<(string Type, string Member)> CallsOf(string type) => _metadata.TypeDefinitions
        .Where(handle => (NameOf(handle) + "+").StartsWith(type + "+", StringComparison.Ordinal))
        .SelectMany(handle => _metadata.GetTypeDefinition(handle).GetMethods())
        .Select(method => _metadata.GetMethodDefinition(method).RelativeVirtualAddress)
        .Where(address => address != 0)
        .SelectMany(address => CallsIn(image.GetMethodBody(address).GetILBytes()!))
        .Distinct();

    /// <summary>The type's own methods, and whether each is <c>async</c>.</summary>
    public IEnumerable<(string Name, bool IsAsync)> MethodsOf(string type) => _metadata.TypeDefinitions
        .Where(handle => NameOf(handle) == type)
        .SelectMany(handle => _metadata.GetTypeDefinition(handle).GetMethods())
        .Select(_metadata.GetMethodDefinition)
        .Select(method => (_metadata.GetString(method.Name), method.GetCustomAttributes().Any(IsAsyncStateMachine)));

    public void Dispose() => image.Dispose();

    // An operand is most unlikely to spell a call's opcode and a valid token, so the instructions need no decoding.
    private IEnumerable<(string, string)> CallsIn(byte[] code)
    {
        for (var at = 0; at + sizeof(int) < code.Length; at++)
        {
            var token = BitConverter.ToInt32(code, at + 1);
            if ((ILOpCode)code[at] is ILOpCode.Call or ILOpCode.Callvirt or ILOpCode.Newobj && IsMethod(token))
            {
                yield return Describe(MetadataTokens.EntityHandle(token));
            }
        }
    }

    private bool IsAsyncStateMachine(CustomAttributeHandle attribute) =>
        Describe(_metadata.GetCustomAttribute(attribute).Constructor).Item1
            == $"{Symbols.CompilerServices}.AsyncStateMachineAttribute";

    private bool IsMethod(int token)
    {
        var (table, row) = ((TableIndex)(token >>> 24), token & 0xFFFFFF);
        return table is TableIndex.MethodDef or TableIndex.MemberRef or TableIndex.MethodSpec
            && row > 0
            && row <= _metadata.GetTableRowCount(table);
    }

    private (string, string) Describe(EntityHandle member)
    {
        switch (member.Kind)
        {
            case HandleKind.MethodSpecification:
                return Describe(_metadata.GetMethodSpecification((MethodSpecificationHandle)member).Method);
            case HandleKind.MethodDefinition:
                var definition = _metadata.GetMethodDefinition((MethodDefinitionHandle)member);
                return (NameOf(definition.GetDeclaringType()), _metadata.GetString(definition.Name));
            default:
                var reference = _metadata.GetMemberReference((MemberReferenceHandle)member);
                return (NameOf(reference.Parent), _metadata.GetString(reference.Name));
        }
    }

    private string NameOf(EntityHandle type)
    {
        switch (type.Kind)
        {
            case HandleKind.TypeDefinition:
                var definition = _metadata.GetTypeDefinition((TypeDefinitionHandle)type);
                var declaring = definition.IsNested ? definition.GetDeclaringType() : default;
                return Join(declaring, definition.Namespace, definition.Name);
            case HandleKind.TypeReference:
                var reference = _metadata.GetTypeReference((TypeReferenceHandle)type);
                var scope = reference.ResolutionScope;
                var outer = scope.Kind == HandleKind.TypeReference ? scope : default;
                return Join(outer, reference.Namespace, reference.Name);
            case HandleKind.TypeSpecification:
                var specification = _metadata.GetTypeSpecification((TypeSpecificationHandle)type);
                var signature = _metadata.GetBlobReader(specification.Signature);
                var isGeneric = signature.ReadSignatureTypeCode() == SignatureTypeCode.GenericTypeInstance;
                return isGeneric && signature.ReadSignatureTypeCode() == SignatureTypeCode.TypeHandle
                    ? NameOf(signature.ReadTypeHandle())
                    : "";
            default:
                return "";
        }
    }

    private string Join(EntityHandle outer, StringHandle @namespace, StringHandle name) =>
        outer.IsNil
            ? $"{_metadata.GetString(@namespace)}.{_metadata.GetString(name)}".TrimStart('.')
            : $"{NameOf(outer)}+{_metadata.GetString(name)}";
}
