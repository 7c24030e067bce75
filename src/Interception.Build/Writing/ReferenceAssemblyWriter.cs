using Mono.Cecil;

namespace Interception.Build;

/// <summary>Repeats the opening in the reference assembly, so that other projects compile virtual calls. Nothing woven shows there.</summary>
internal static class ReferenceAssemblyWriter
{
    public static void Write(string path, Opening opening, ClassSelection selection, References references, SigningKey? key, Staging staging)
    {
        using var reference = new CompiledAssembly(path, placesOfSymbols: [], references);
        var toModify = new List<MethodDefinition>();
        foreach (var type in opening.Types)
        {
            if (reference.Module.GetType(type.FullName) is not { } twinType)
            {
                continue;
            }

            twinType.Attributes = type.Attributes;
            reference.Image.CopyFlags(twinType);
            foreach (var twin in twinType.Methods)
            {
                if (FindOriginal(type, twin) is { } method && opening.Methods.Contains(method))
                {
                    twin.Attributes = method.Attributes;
                    reference.Image.CopyFlags(twin);
                    if (opening.NeedModifier.Contains(method))
                    {
                        toModify.Add(twin);
                    }
                }
            }
        }

        using var rebuilt = toModify.Count > 0 ? Rebuild(reference.Module, toModify) : null;
        var image = rebuilt ?? reference.Image;

        // The names count too: a marker on an internal method leaves no trace here, yet it opens subclasses in other projects.
        // Nor does the code by which an attribute is a guard.
        var named = selection.Classes.Concat(selection.Standby).Concat(selection.GuardAttributes);
        image.Finish(key, salt: string.Join(";", named.Select(type => type.FullName)));
        File.WriteAllBytes(staging.Add(path, "reference"), image.Bytes);
    }

    private static Image Rebuild(ModuleDefinition module, List<MethodDefinition> toModify)
    {
        ReadOnlyParameters.AddModifier(module, toModify);
        using var stream = new MemoryStream();
        module.Write(stream);
        MvidSection.Append(stream);
        return new Image(stream.ToArray());
    }

    // Tokens differ, as the reference assembly leaves out what other projects cannot see. Only overloads need their signatures spelled out.
    private static MethodDefinition? FindOriginal(TypeDefinition type, MethodDefinition twin)
    {
        MethodDefinition? found = null;
        foreach (var method in type.Methods)
        {
            if (method.Name == twin.Name
                && (found is null || (method.GenericParameters.Count == twin.GenericParameters.Count && method.FullName == twin.FullName)))
            {
                found = method;
            }
        }

        return found;
    }
}
