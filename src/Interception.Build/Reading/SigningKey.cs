using System.Reflection.PortableExecutable;
using System.Security.Cryptography;

namespace Interception.Build;

/// <summary>The strong-name key of a fully signed assembly.</summary>
internal sealed class SigningKey(byte[]? blob, string? container)
{
    public byte[]? Blob => blob;

    public string? Container => container;

    /// <summary>
    /// Finds the key that signed the assembly. Returns null for an assembly with no signature to renew: an unsigned,
    /// delay-signed or public-signed one.
    /// </summary>
    public static SigningKey? For(
        CompiledAssembly compiled, string projectFolder, string? keyFile, string? keyContainer)
    {
        if (FindSignature(compiled.Image.Bytes, compiled.Image.Reader.PEHeaders)?.Any(value => value != 0) != true)
        {
            return null;
        }

        if ((keyContainer ?? FromAttribute("AssemblyKeyNameAttribute")) is { Length: > 0 } name)
        {
            return new SigningKey(null, name);
        }

        if ((keyFile ?? FromAttribute("AssemblyKeyFileAttribute")) is { Length: > 0 } file
            && File.Exists(Path.Combine(projectFolder, file)))
        {
            return new SigningKey(File.ReadAllBytes(Path.Combine(projectFolder, file)), null);
        }

        throw new StepException(
            StepIds.NoSigningKey,
            $"{Path.GetFileName(compiled.Path)} is signed, " +
            "and must be signed again after the build step has changed it, but its key was " +
            "not found. Set SignAssembly and AssemblyOriginatorKeyFile in the project.");

        string? FromAttribute(string attributeName) =>
            compiled.Module.Assembly.CustomAttributes
                .FirstOrDefault(attribute => attribute.AttributeType.Is("System.Reflection", attributeName))
                ?.ConstructorArguments[0].Value as string;
    }

    /// <summary>Renews the signature of an image that was changed in place, and whose checksum is zero.</summary>
    public void Sign(byte[] image, PEHeaders headers)
    {
        const int sectionHeaderSize = 40;
        if (FindSignature(image, headers) is not { } old)
        {
            return;
        }

        // The hash covers the headers without their padding, and the sections without the signature.
        var headersEnd = headers.PEHeaderStartOffset + headers.CoffHeader.SizeOfOptionalHeader
            + (headers.SectionHeaders.Length * sectionHeaderSize);
        var sectionsStart = headers.SectionHeaders[0].PointerToRawData;
        using var signed = new MemoryStream();
        signed.Write(image, 0, headersEnd);
        signed.Write(image, sectionsStart, old.Offset - sectionsStart);
        signed.Write(image, old.Offset + old.Count, image.Length - old.Offset - old.Count);

        using var rsa = blob is null
            ? new RSACryptoServiceProvider(MachineKey(container))
            : new RSACryptoServiceProvider();
        if (blob is not null)
        {
            rsa.ImportCspBlob(blob);
        }

        var signature = rsa.SignData(signed.ToArray(), HashAlgorithmName.SHA1, RSASignaturePadding.Pkcs1);
        Array.Reverse(signature);
        signature.CopyTo(image, old.Offset);
    }

    private static CspParameters MachineKey(string? container) => new()
    {
        KeyContainerName = container,
        KeyNumber = (int)KeyNumber.Signature,
        Flags = CspProviderFlags.UseMachineKeyStore,
    };

    private static ArraySegment<byte>? FindSignature(byte[] image, PEHeaders headers)
    {
        var directory = headers.CorHeader!.StrongNameSignatureDirectory;
        return directory.Size > 0 && headers.TryGetDirectoryOffset(directory, out var offset)
            ? new(image, offset, directory.Size)
            : null;
    }
}
