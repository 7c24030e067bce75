using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Security.Cryptography;
using System.Text;
using Mono.Cecil;
using MethodDefinition = Mono.Cecil.MethodDefinition;
using TypeDefinition = Mono.Cecil.TypeDefinition;

namespace Interception.Build;

/// <summary>
/// An assembly's bytes, for changes that move nothing. The layouts are those of ECMA-335, partition II.
/// </summary>
internal sealed class Image : IDisposable
{
    private const int MethodFlagsOffset = 6;
    private const int ChecksumOffset = 64;
    private const int GuidSize = 16;

    public Image(byte[] bytes)
    {
        Bytes = bytes;
        Reader = new PEReader(new MemoryStream(bytes));
        Metadata = Reader.GetMetadataReader();
    }

    public byte[] Bytes { get; }

    public PEReader Reader { get; }

    public MetadataReader Metadata { get; }

    public void CopyFlags(TypeDefinition type) =>
        BitConverter.GetBytes((uint)type.Attributes).CopyTo(Bytes, RowOffset(TableIndex.TypeDef, type.MetadataToken));

    public void CopyFlags(MethodDefinition method)
    {
        var offset = RowOffset(TableIndex.MethodDef, method.MetadataToken) + MethodFlagsOffset;
        BitConverter.GetBytes((ushort)method.Attributes).CopyTo(Bytes, offset);
    }

    /// <summary>
    /// The range of <see cref="Bytes"/> that holds the instructions of the method body at an address.
    /// </summary>
    public (int Start, int End) FindCode(int address)
    {
        Reader.PEHeaders.TryGetDirectoryOffset(new DirectoryEntry(address, 0), out var header);
        var isTiny = (Bytes[header] & 3) == 2;
        var start = header + (isTiny ? 1 : (Bytes[header + 1] >> 4) * 4);
        return (start, start + (isTiny ? Bytes[header] >> 2 : BitConverter.ToInt32(Bytes, header + 4)));
    }

    /// <summary>
    /// Gives the changed image an id of its own, made from its content and <paramref name="salt"/>, and signs it.
    /// </summary>
    public void Finish(SigningKey? key, string salt = "")
    {
        var headers = Reader.PEHeaders;
        Array.Clear(Bytes, headers.PEHeaderStartOffset + ChecksumOffset, sizeof(uint));

        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Bytes);
        hash.AppendData(Encoding.UTF8.GetBytes(salt));
        var mvid = BlobContentId.FromHash(hash.GetHashAndReset()).Guid.ToByteArray();

        var index = MetadataTokens.GetHeapOffset(Metadata.GetModuleDefinition().Mvid);
        var guids = headers.MetadataStartOffset + Metadata.GetHeapMetadataOffset(HeapIndex.Guid);
        mvid.CopyTo(Bytes, guids + ((index - 1) * GuidSize));
        foreach (var section in headers.SectionHeaders)
        {
            if (section.Name == MvidSection.Name)
            {
                mvid.CopyTo(Bytes, section.PointerToRawData);
            }
        }

        key?.Sign(Bytes, headers);
    }

    public void Dispose() => Reader.Dispose();

    private int RowOffset(TableIndex table, MetadataToken row) =>
        Reader.PEHeaders.MetadataStartOffset
        + Metadata.GetTableMetadataOffset(table)
        + (((int)row.RID - 1) * Metadata.GetTableRowSize(table));
}
