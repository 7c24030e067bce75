using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace Interception.Autofac;

/// <summary>What an assembly's file says of itself, read without loading it.</summary>
internal sealed record AssemblyFile(string Path, string Name, Version Version, IReadOnlyList<AssemblyName> References)
{
    // ELF, and Mach-O in its 64-bit and universal forms: some packages call their native library .dll on every
    // platform.
    private static readonly byte[][] NativeHeaders =
        [[0x7F, 0x45, 0x4C, 0x46], [0xCF, 0xFA, 0xED, 0xFE], [0xCA, 0xFE, 0xBA, 0xBE]];

    public string Folder => System.IO.Path.GetDirectoryName(Path)!;

    /// <summary>The path of its .deps.json, or null if it has none.</summary>
    public string? Manifest =>
        System.IO.Path.ChangeExtension(Path, ".deps.json") is var manifest && File.Exists(manifest) ? manifest : null;

    /// <summary>
    /// Reads a file. Returns null for a native or satellite DLL, and for a damaged one, which adds to
    /// <paramref name="problems"/>.
    /// </summary>
    public static AssemblyFile? Read(string path, List<InterceptionProblem> problems)
    {
        try
        {
            using var stream = File.OpenRead(path);
            return IsNative(stream) ? null : Read(path, stream);
        }
        catch (BadImageFormatException error)
        {
            problems.Add(new(
                ModuleProblemIds.PluginUnreadable,
                path,
                $"The file is truncated, or is not a DLL: {error.Message}",
                "Copy it again, or leave it out with Ignore."));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            problems.Add(new(
                ModuleProblemIds.PluginUnreadable,
                path,
                $"The file cannot be read: {error.Message}",
                "Let the application read it, or leave it out with Ignore."));
        }

        return null;
    }

    public bool Refers(string name) =>
        References.Any(reference => string.Equals(reference.Name, name, StringComparison.OrdinalIgnoreCase));

    private static bool IsNative(FileStream stream)
    {
        var header = new byte[4];
        stream.ReadAtLeast(header, header.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return Array.Exists(NativeHeaders, native => native.AsSpan().SequenceEqual(header));
    }

    private static AssemblyFile? Read(string path, FileStream stream)
    {
        using var image = new PEReader(stream, PEStreamOptions.LeaveOpen);
        if (image.PEHeaders.IsCoffOnly)
        {
            throw new BadImageFormatException("It has no DLL's header.");
        }

        var sectionEnds = image.PEHeaders.SectionHeaders
            .Select(section => (long)section.PointerToRawData + section.SizeOfRawData);
        var length = sectionEnds.DefaultIfEmpty().Max();
        if (stream.Length < length)
        {
            throw new BadImageFormatException($"It has {stream.Length} of its {length} bytes.");
        }

        if (!image.HasMetadata
            || image.GetMetadataReader() is not { IsAssembly: true } reader
            || !reader.GetAssemblyDefinition().Culture.IsNil)
        {
            return null;
        }

        var references = reader.AssemblyReferences.Select(reader.GetAssemblyReference);
        var definition = reader.GetAssemblyDefinition();
        var name = reader.GetString(definition.Name);
        return new(path, name, definition.Version, [.. references.Select(reference => reference.GetAssemblyName())]);
    }
}
