using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Interception.Build;

/// <summary>
/// Writes symbols in the format they were read in, under the path that the compiler recorded for them.
/// </summary>
internal sealed class SymbolWriterProvider(ISymbolReader reader) : ISymbolWriterProvider
{
    private readonly ISymbolWriterProvider _provider = reader.GetWriterProvider();
    private readonly Document[] _documents = CecilInternals.ReadDocuments(reader);

    public ISymbolWriter GetSymbolWriter(ModuleDefinition module, string fileName) =>
        Wrap(module, _provider.GetSymbolWriter(module, fileName));

    public ISymbolWriter GetSymbolWriter(ModuleDefinition module, Stream symbolStream) =>
        Wrap(module, _provider.GetSymbolWriter(module, symbolStream));

    private Writer Wrap(ModuleDefinition module, ISymbolWriter inner)
    {
        CecilInternals.AddDocuments(inner, _documents);
        return new Writer(inner, module.GetDebugHeader());
    }

    private sealed class Writer(ISymbolWriter inner, ImageDebugHeader original) : ISymbolWriter
    {
        // A CodeView entry is a signature, the symbols' id and their age, and then the path.
        private const int PathOffset = 24;

        public ImageDebugHeader GetDebugHeader() => new([.. inner.GetDebugHeader().Entries.Select(WithOriginalPath)]);

        public ISymbolReaderProvider GetReaderProvider() => inner.GetReaderProvider();

        public void Write(MethodDebugInformation info) => inner.Write(info);

        public void Write(ICustomDebugInformationProvider provider) => inner.Write(provider);

        public void Write() => inner.Write();

        public void Dispose() => inner.Dispose();

        // Cecil records the staging path, which ignores PathMap and so differs from one machine to the next.
        private ImageDebugHeaderEntry WithOriginalPath(ImageDebugHeaderEntry entry)
        {
            if (entry.Directory.Type != ImageDebugType.CodeView)
            {
                return entry;
            }

            var recorded = original.Entries.First(other => other.Directory.Type == ImageDebugType.CodeView);
            byte[] data = [.. entry.Data.Take(PathOffset), .. recorded.Data.Skip(PathOffset)];
            return new ImageDebugHeaderEntry(entry.Directory with { SizeOfData = data.Length }, data);
        }
    }
}
