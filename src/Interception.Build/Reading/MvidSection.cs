using System.Reflection.PortableExecutable;

namespace Interception.Build;

/// <summary>
/// The section in which the compiler repeats a reference assembly's id. MSBuild reads it to tell that other projects
/// need no new compile, and Cecil's writer drops it.
/// </summary>
internal static class MvidSection
{
    public const string Name = ".mvid";

    private const int GuidSize = 16;
    private const int SectionHeaderSize = 40;
    private const int SectionCountOffset = 2;
    private const int ImageSizeOffset = 56;
    private const int RelocationsOffset = 136;

    /// <summary>Appends an empty section to an image that Cecil wrote.</summary>
    public static void Append(MemoryStream image)
    {
        image.Position = 0;
        var headers = new PEHeaders(image);
        var (optional, count) = (headers.PEHeader!, headers.SectionHeaders.Length);
        var (address, offset) = (optional.SizeOfImage, (int)image.Length);
        var writer = new BinaryWriter(image);

        // The headers have room for three sections. An assembly that never runs can do without its relocations.
        if (headers.SectionHeaders[count - 1] is { Name: ".reloc" } relocations)
        {
            (address, offset, count) = (relocations.VirtualAddress, relocations.PointerToRawData, count - 1);
            image.Position = headers.PEHeaderStartOffset + RelocationsOffset;
            writer.Write(0L);
        }

        image.Position = headers.CoffHeaderStartOffset + SectionCountOffset;
        writer.Write((ushort)(count + 1));
        image.Position = headers.PEHeaderStartOffset + ImageSizeOffset;
        writer.Write(address + optional.SectionAlignment);

        image.Position = headers.PEHeaderStartOffset + headers.CoffHeader.SizeOfOptionalHeader
            + (count * SectionHeaderSize);
        writer.Write(Name.PadRight(8, '\0').ToCharArray());
        writer.Write(GuidSize);
        writer.Write(address);
        writer.Write(optional.FileAlignment);
        writer.Write(offset);
        writer.Write(new byte[12]); // No relocations and no line numbers.
        const SectionCharacteristics Flags = SectionCharacteristics.ContainsInitializedData
            | SectionCharacteristics.MemRead
            | SectionCharacteristics.MemDiscardable;
        writer.Write((uint)Flags);
        image.SetLength(offset + optional.FileAlignment);
    }
}
