using System.Reflection;
using System.Reflection.PortableExecutable;
using System.Security.Cryptography;

namespace Interception.Build.Tests;

[Collection(nameof(Solution))]
public sealed class SigningTests(Solution solution)
{
    [Theory]
    [InlineData("Closed/bin/Debug/net10.0/Small.dll")] // The compiler's own signature shows that the check is right.
    [InlineData("Library/bin/Debug/net10.0/Library.dll")]
    [InlineData("Patched/bin/Debug/net10.0/Small.dll")]
    [InlineData("Patched/obj/Debug/net10.0/ref/Small.dll")]
    [InlineData("Rebuilt/bin/Debug/net10.0/Small.dll")]
    [InlineData("Rebuilt/obj/Debug/net10.0/ref/Small.dll")]
    [InlineData("Woven/bin/Debug/net10.0/Small.dll")]
    [InlineData("Woven/obj/Debug/net10.0/ref/Small.dll")]
    public void The_signature_is_valid(string file)
    {
        var bytes = File.ReadAllBytes(solution.PathOf(file));
        var headers = new PEHeaders(new MemoryStream(bytes));
        Assert.True(headers.TryGetDirectoryOffset(headers.CorHeader!.StrongNameSignatureDirectory, out var start));
        var end = start + headers.CorHeader.StrongNameSignatureDirectory.Size;
        bytes.AsSpan(headers.PEHeaderStartOffset + 64, 4).Clear();
        var headersEnd = headers.PEHeaderStartOffset + headers.CoffHeader.SizeOfOptionalHeader + (40 * headers.SectionHeaders.Length);
        byte[] signed = [.. bytes[..headersEnd], .. bytes[headers.PEHeader!.SizeOfHeaders..start], .. bytes[end..]];
        var signature = bytes[start..end];
        Array.Reverse(signature);

        using var key = new RSACryptoServiceProvider();
        key.ImportCspBlob(File.ReadAllBytes(solution.PathOf("key.snk")));
        Assert.True(key.VerifyData(signed, signature, HashAlgorithmName.SHA1, RSASignaturePadding.Pkcs1));
    }

    [Fact]
    public void A_key_that_only_the_compiler_was_given_fails_the_build_with_the_fix()
    {
        solution.AddSubjects("Small", "HiddenKey");
        solution.Write("HiddenKey/key.rsp", $"/keyfile:\"{solution.PathOf("key.snk")}\"");
        solution.AddProject("HiddenKey", "<CompilerResponseFile>key.rsp</CompilerResponseFile>");

        var (exitCode, output) = solution.TryDotnet("build", "HiddenKey");

        Assert.NotEqual(0, exitCode);
        Assert.Matches("error INT904: .*AssemblyOriginatorKeyFile", output);
    }

    [Theory]
    [InlineData("Patched")]
    [InlineData("Rebuilt")]
    [InlineData("Embedded")] // Public-signed.
    [InlineData("Woven")]
    [InlineData("WovenEmbedded")]
    public void The_strong_name_stays(string project)
    {
        using var file = new AssemblyFile(solution.Built(project, "Small"));

        Assert.NotEqual("None", AssemblyFile.ModeOf(solution.Built(project, "Small"), "Service"));
        Assert.True(file.Image.PEHeaders.CorHeader!.Flags.HasFlag(CorFlags.StrongNameSigned));
        Assert.Equal(
            AssemblyName.GetAssemblyName(solution.Built("Closed", "Small")).FullName,
            AssemblyName.GetAssemblyName(solution.Built(project, "Small")).FullName);
    }
}
