using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace Interception.Build.Tests;

/// <summary>Reads an assembly's flags and symbols without loading it, and without Cecil.</summary>
internal sealed class AssemblyFile(string path) : IDisposable
{
    private MetadataReaderProvider? _symbols;

    public PEReader Image { get; } = new(new MemoryStream(File.ReadAllBytes(path)));

    public MetadataReader Metadata => Image.GetMetadataReader();

    /// <summary>The symbols, provided that their id is the one that the assembly records.</summary>
    public MetadataReader Symbols
    {
        get
        {
            Assert.True(_symbols is not null || Image.TryOpenAssociatedPortablePdb(path, file => File.Exists(file) ? File.OpenRead(file) : null, out _symbols, out _));
            return _symbols!.GetMetadataReader();
        }
    }

    public static bool IsOpen(string path, string type)
    {
        using var file = new AssemblyFile(path);
        return !file.IsSealed(type);
    }

    /// <summary>The mode in which the step has changed a class that is written as sealed: "Proxy", "Woven", "Both" or "None".</summary>
    public static string ModeOf(string path, string type)
    {
        using var file = new AssemblyFile(path);
        return (file.IsSealed(type), file.IsWoven(type)) switch
        {
            (false, false) => "Proxy",
            (true, true) => "Woven",
            (false, true) => "Both",
            (true, false) => "None",
        };
    }

    public bool IsWoven(string type) => Type(type).GetNestedTypes().Any(nested => Metadata.GetString(Metadata.GetTypeDefinition(nested).Name) == "<Woven>");

    /// <summary>The constructors that code outside the class could see.</summary>
    public int CountConstructors(string type) => Type(type).GetMethods().Select(Metadata.GetMethodDefinition).Count(method =>
        Metadata.GetString(method.Name) == ".ctor" && (method.Attributes & MethodAttributes.MemberAccessMask) != MethodAttributes.Private);

    public bool IsSealed(string type) => Type(type).Attributes.HasFlag(TypeAttributes.Sealed);

    public bool IsOverridable(string type, string method) =>
        (Metadata.GetMethodDefinition(Method(type, method)).Attributes & (MethodAttributes.Virtual | MethodAttributes.Final)) == MethodAttributes.Virtual;

    public MethodDefinitionHandle Method(string type, string name) =>
        Type(type).GetMethods().Single(method => Metadata.GetString(Metadata.GetMethodDefinition(method).Name) == name);

    public byte[] CodeOf(MethodDefinitionHandle method) => Image.GetMethodBody(Metadata.GetMethodDefinition(method).RelativeVirtualAddress).GetILBytes()!;

    public void Dispose()
    {
        _symbols?.Dispose();
        Image.Dispose();
    }

    private TypeDefinition Type(string name) =>
        Metadata.TypeDefinitions.Select(Metadata.GetTypeDefinition).First(type => Metadata.GetString(type.Name) == name);
}
