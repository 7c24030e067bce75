using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using Autofac;
using Interception.Autofac;

namespace Interception.Build.Tests;

[Collection(nameof(Solution))]
public sealed class SymbolTests(Solution solution)
{
    private static readonly Guid AsyncStepping = new("54FD2AC5-E925-401A-9C2A-F94F171072F8");

    [Theory]
    [InlineData("Patched")]
    [InlineData("Rebuilt")]
    [InlineData("Embedded")]
    [InlineData("Woven")]
    [InlineData("WovenEmbedded")]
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
    [InlineData("Woven")]
    [InlineData("WovenEmbedded")]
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
        Assert.Equal((0, file.CodeOf(method).Length), (scopes[0].StartOffset, scopes[0].EndOffset));
    }

    [Theory]
    [InlineData("Woven")]
    [InlineData("WovenEmbedded")]
    public async Task The_stack_trace_of_an_attached_object_names_the_method_and_its_line(string project)
    {
        var line = Array.FindIndex(File.ReadAllLines(solution.PathOf($"{project}/Service.cs")), line => line.Contains("throw new")) + 1;
        var type = Solution.Load(solution.Built(project, "Small")).GetType("Small.Service")!;
        var builder = new ContainerBuilder().RegisterInterception(options => options.ForMethods(_ => true).Append(new PassAttribute()));
        builder.RegisterType(type);
        using var container = builder.Build();

        var error = await Assert.ThrowsAsync<ArgumentException>(() => (Task)((dynamic)container.Resolve(type)).RunAsync(-1));

        Assert.Matches($@"^ +at Small\.Service\.Run\(Int32 value\) in .*Service\.cs:line {line}\b", error.StackTrace);
        Assert.Contains(nameof(PassAttribute), error.StackTrace);
        Assert.DoesNotContain("<Woven>", error.StackTrace);
    }

    [Fact]
    public void A_hook_is_hidden_and_each_line_after_it_keeps_its_instructions()
    {
        using var closed = new AssemblyFile(solution.Built("Closed", "Small"));
        using var woven = new AssemblyFile(solution.Built("Woven", "Small"));
        var (before, after) = (Statements(closed), Statements(woven));

        Assert.True(after[0].IsHidden);
        Assert.Equal(before, after[1..]);

        static (bool IsHidden, int Line, int Column, byte OpCode)[] Statements(AssemblyFile file)
        {
            var method = file.Method("Service", "Run");
            var points = file.Symbols.GetMethodDebugInformation(method).GetSequencePoints();
            return [.. points.Select(point => (point.IsHidden, point.StartLine, point.StartColumn, file.CodeOf(method)[point.Offset]))];
        }
    }

    [Theory]
    [InlineData("Rebuilt")]
    [InlineData("Woven")]
    public void A_debugger_can_still_step_over_an_await(string project)
    {
        Assert.Equal(Stepping("Closed"), Stepping(project));

        (string, string) Stepping(string built)
        {
            using var file = new AssemblyFile(solution.Built(built, "Small"));
            var (metadata, symbols) = (file.Metadata, file.Symbols);
            var piece = symbols.CustomDebugInformation.Select(symbols.GetCustomDebugInformation).Single(piece => symbols.GetGuid(piece.Kind) == AsyncStepping);
            var moveNext = (MethodDefinitionHandle)piece.Parent;
            var kickOff = metadata.GetMethodDefinition(symbols.GetMethodDebugInformation(moveNext).GetStateMachineKickoffMethod());

            // The catch handler, where the await yields, where it resumes, and in which method.
            var blob = symbols.GetBlobReader(piece.Value);
            var offsets = $"{blob.ReadInt32()} {blob.ReadInt32()} {blob.ReadInt32()}";
            Assert.Equal(MetadataTokens.GetRowNumber(moveNext), blob.ReadCompressedInteger());
            return (metadata.GetString(kickOff.Name), offsets);
        }
    }

    [Theory]
    [InlineData("Rebuilt")]
    [InlineData("Woven")]
    public void Every_source_file_and_piece_of_debug_information_is_kept(string changed)
    {
        Assert.Equal(Describe("Closed"), Describe(changed));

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

    [Theory]
    [InlineData("NoSymbols", "Proxy")]
    [InlineData("WovenNoSymbols", "Woven")]
    public void A_build_without_symbols_is_changed_and_gets_none(string project, string mode)
    {
        using var file = new AssemblyFile(solution.Built(project, "Small"));

        Assert.Equal(mode, AssemblyFile.ModeOf(solution.Built(project, "Small"), "Service"));
        Assert.DoesNotContain(file.Image.ReadDebugDirectory(), entry => entry.Type == DebugDirectoryEntryType.CodeView);
        Assert.Equal(4, (int)Load(project).Run(2));
    }

    [Theory]
    [InlineData("Patched")]
    [InlineData("Rebuilt")]
    [InlineData("Woven")]
    public void The_same_source_in_another_folder_gives_the_same_bytes(string project) =>
        Assert.All(
            ["Small.dll", "Small.pdb", "refint/Small.dll"],
            file => Assert.Equal(
                File.ReadAllBytes(solution.PathOf($"{project}/obj/Debug/net10.0/{file}")),
                File.ReadAllBytes(solution.PathOf($"{project}Elsewhere/obj/Debug/net10.0/{file}"))));

    private dynamic Load(string project) => Solution.Load(solution.Built(project, "Small")).CreateInstance("Small.Service")!;

    private sealed class PassAttribute : AspectAttribute
    {
        public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call) => await call.ProceedAsync();
    }
}
