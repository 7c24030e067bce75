using Mono.Cecil;

namespace Interception.Build;

/// <summary>
/// Writes the opened or woven assembly with the kind of symbols and signature that the compiler gave it.
/// </summary>
internal static class AssemblyWriter
{
    public static void Write(
        CompiledAssembly compiled, Opening opening, WeavingPlan weaving, SigningKey? key, Staging staging)
    {
        var calls = new DirectCalls(compiled, opening.Devirtualized);
        var delegateMakers = calls.MakeVirtual();
        if (delegateMakers.Count == 0 && opening.NeedModifier.Count == 0 && weaving.IsEmpty)
        {
            Patch(compiled, opening, key, staging);
            return;
        }

        compiled.LoadSymbols();
        delegateMakers.ForEach(method => MethodGroups.MakeVirtual(method.Body, calls.IsTarget));
        ReadOnlyParameters.AddModifier(compiled.Module, [.. opening.NeedModifier]);
        weaving.Apply(compiled.Module);
        Rebuild(compiled, key, staging);
    }

    // Changes the flags in the assembly's bytes. No instruction has moved, so the symbols still fit, and this is
    // several times faster than a rebuild.
    private static void Patch(CompiledAssembly compiled, Opening opening, SigningKey? key, Staging staging)
    {
        foreach (var type in opening.Classes)
        {
            compiled.Image.CopyFlags(type);
        }

        foreach (var method in opening.Methods)
        {
            compiled.Image.CopyFlags(method);
        }

        compiled.Image.Finish(key);
        File.WriteAllBytes(staging.Add(compiled.Path, Path.GetFileName(compiled.Path)), compiled.Image.Bytes);
    }

    private static void Rebuild(CompiledAssembly compiled, SigningKey? key, Staging staging)
    {
        if (compiled.SymbolsPath is { } symbols)
        {
            // Cecil writes the symbols beside the assembly, and under its name.
            staging.Add(symbols, Path.ChangeExtension(Path.GetFileName(compiled.Path), ".pdb"));
        }

        compiled.Module.Write(staging.Add(compiled.Path, Path.GetFileName(compiled.Path)), new WriterParameters
        {
            DeterministicMvid = true,
            SymbolWriterProvider = compiled.Module.SymbolReader is { } reader ? new SymbolWriterProvider(reader) : null,
            StrongNameKeyBlob = key?.Blob,
            StrongNameKeyContainer = key?.Container,
        });
    }
}
