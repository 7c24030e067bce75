using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Interception.Build;

/// <summary>The compiler's output, read into memory so that its file can be replaced.</summary>
internal sealed class CompiledAssembly : IDisposable
{
    private readonly string[] _placesOfSymbols;
    private ModuleDefinition? _copy;

    public CompiledAssembly(string path, string[] placesOfSymbols, References references)
    {
        _placesOfSymbols = placesOfSymbols;
        Path = path;
        Image = new Image(File.ReadAllBytes(path));
        Module = ModuleDefinition.ReadModule(
            new MemoryStream(Image.Bytes), new ReaderParameters { AssemblyResolver = references });
    }

    public string Path { get; }

    /// <summary>
    /// The file that the symbols were read from. Null if they are not loaded, are embedded, or there are none.
    /// </summary>
    public string? SymbolsPath { get; private set; }

    public Image Image { get; }

    /// <summary>
    /// Cecil's view of <see cref="Image"/>. It reads a method's code on first use, so it sees earlier changes to that
    /// code.
    /// </summary>
    public ModuleDefinition Module { get; }

    /// <summary>
    /// A second copy of the type, whose code is safe to read. Code that is read from <see cref="Module"/> too early
    /// misses its changes and its symbols.
    /// </summary>
    public TypeDefinition CopyToRead(TypeDefinition type)
    {
        if (type.Module != Module)
        {
            return type;
        }

        _copy ??= ModuleDefinition.ReadModule(
            new MemoryStream(Image.Bytes), new ReaderParameters { AssemblyResolver = Module.AssemblyResolver });
        return (TypeDefinition)_copy.LookupToken(type.MetadataToken);
    }

    public void LoadSymbols()
    {
        if (Module.HasSymbols)
        {
            return;
        }

        // The image says which symbols are its own: a .pdb beside it may be left over from other settings.
        var entries = Module.GetDebugHeader().Entries.Select(entry => entry.Directory.Type).ToList();
        if (entries.Contains(ImageDebugType.EmbeddedPortablePdb))
        {
            Module.ReadSymbols(new EmbeddedPortablePdbReaderProvider().GetSymbolReader(Module, Path));
        }
        else if (entries.Contains(ImageDebugType.CodeView))
        {
            SymbolsPath = _placesOfSymbols.FirstOrDefault(TryReadSymbols)
                ?? throw new FileNotFoundException($"Its symbols are not in {_placesOfSymbols[0]}.");
        }
    }

    public void Dispose()
    {
        Module.Dispose();
        _copy?.Dispose();
        Image.Dispose();
    }

    private bool TryReadSymbols(string path)
    {
        if (File.Exists(path))
        {
            var reader = new DefaultSymbolReaderProvider()
                .GetSymbolReader(Module, new MemoryStream(File.ReadAllBytes(path)));
            Module.ReadSymbols(reader, throwIfSymbolsAreNotMaching: false);
        }

        return Module.HasSymbols;
    }
}
