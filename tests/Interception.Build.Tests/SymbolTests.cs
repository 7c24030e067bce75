using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace Interception.Build.Tests;

[Collection(nameof(Solution))]
public sealed class SymbolTests(Solution solution)
{
    [Theory]
    [InlineData("Patched")]
    [InlineData("Rebuilt")]
    [InlineData("Embedded")]
    public async Task A_stack_trace_has_the_right_lines(string project)
    {
        var lines = File.ReadAllLines(solution.PathOf($"{project}/Service.cs"));
        var service = Load(project);

        var error = await Assert.ThrowsAsync<ArgumentException>(() => (Task)service.RunAsync(-1));

        Assert.Contains($"Service.cs:line {Array.FindIndex(lines, line => line.Contains("throw new")) + 1}", error.StackTrace);
        Assert.Contains($"Service.cs:line {Array.FindIndex(lines, line => line.Contains("return Run(")) + 1}", error.StackTrace);
    }

    [Theory]
    [InlineData("Patched")]
    [InlineData("Rebuilt")]
    [InlineData("Embedded")]
    public void Locals_keep_their_names_and_scopes(string project)
    {
        using var file = new AssemblyFile(solution.Built(project, "Small"));
        var (method, symbols) = (file.Method("Service", "Run"), file.Symbols);
        var scopes = symbols.GetLocalScopes(method).Select(symbols.GetLocalScope).ToList();
        var statements = symbols.GetMethodDebugInformation(method).GetSequencePoints().Select(point => point.Offset);

        Assert.Equal(
            ["twice,result", "reason"],
            scopes.Select(scope => string.Join(",", scope.GetLocalVariables().Select(local => symbols.GetString(symbols.GetLocalVariable(local).Name)))));
        Assert.Contains(scopes[1].StartOffset, statements);
    }

    [Fact]
    public void Every_source_file_and_piece_of_debug_information_is_kept()
    {
        Assert.Equal(Describe("Closed"), Describe("Rebuilt"));

        List<string> Describe(string project)
        {
            using var file = new AssemblyFile(solution.Built(project, "Small"));
            var symbols = file.Symbols;
            return
            [
                .. symbols.Documents.Select(symbols.GetDocument).Select(document => symbols.GetString(document.Name)),
                .. symbols.CustomDebugInformation.Select(symbols.GetCustomDebugInformation).Select(piece => $"{piece.Parent.Kind} {symbols.GetGuid(piece.Kind)}").Order(),
                .. file.Image.ReadDebugDirectory().Select(entry => entry.Type.ToString()).Order(),
                file.Image.ReadCodeViewDebugDirectoryData(file.Image.ReadDebugDirectory()[0]).Path,
            ];
        }
    }

    [Theory]
    [InlineData("OwnPdb", "obj/Other.pdb")]
    [InlineData("OwnPdbName", "Other.pdb")]
    public void Symbols_stay_where_PdbFile_puts_them_and_match_the_opened_assembly(string project, string symbols)
    {
        using var file = new AssemblyFile(solution.Built(project, "Small"));
        using var written = MetadataReaderProvider.FromPortablePdbStream(File.OpenRead(solution.PathOf($"{project}/{symbols}")));
        var entry = file.Image.ReadDebugDirectory().Single(entry => entry.Type == DebugDirectoryEntryType.CodeView);
        var recorded = file.Image.ReadCodeViewDebugDirectoryData(entry);

        Assert.False(file.IsSealed("Service"));
        Assert.Equal("Other.pdb", Path.GetFileName(recorded.Path));
        Assert.Equal(new BlobContentId(recorded.Guid, entry.Stamp), new BlobContentId(written.GetMetadataReader().DebugMetadataHeader!.Id));
    }

    [Fact]
    public void A_build_without_symbols_is_opened_and_gets_none()
    {
        using var file = new AssemblyFile(solution.Built("NoSymbols", "Small"));

        Assert.False(file.IsSealed("Service"));
        Assert.DoesNotContain(file.Image.ReadDebugDirectory(), entry => entry.Type == DebugDirectoryEntryType.CodeView);
        Assert.Equal(4, (int)Load("NoSymbols").Run(2));
    }

    [Theory]
    [InlineData("Patched")]
    [InlineData("Rebuilt")]
    public void The_same_source_in_another_folder_gives_the_same_bytes(string project) =>
        Assert.All(
            ["Small.dll", "Small.pdb", "refint/Small.dll"],
            file => Assert.Equal(
                File.ReadAllBytes(solution.PathOf($"{project}/obj/Debug/net10.0/{file}")),
                File.ReadAllBytes(solution.PathOf($"{project}Elsewhere/obj/Debug/net10.0/{file}"))));

    private dynamic Load(string project) => Solution.Load(solution.Built(project, "Small")).CreateInstance("Small.Service")!;
}
