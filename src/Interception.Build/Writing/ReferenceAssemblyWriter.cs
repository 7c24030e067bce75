using Mono.Cecil;

namespace Interception.Build;

/// <summary>
/// Repeats the opening in the reference assembly, so that other projects compile virtual calls. Nothing woven shows
/// there.
/// </summary>
internal static class ReferenceAssemblyWriter
{
    public static void Write(
        string path, Opening opening, ClassSelection selection, References references, SigningKey? key, Staging staging)
    {
        using var reference = new CompiledAssembly(path, placesOfSymbols: [], references);
        var toModify = new List<MethodDefinition>();
        foreach (var type in opening.Types)
        {
            if (reference.Module.GetType(type.FullName) is not { } typeCopy)
            {
                continue;
            }

            typeCopy.Attributes = type.Attributes;
            reference.Image.CopyFlags(typeCopy);
            foreach (var copy in typeCopy.Methods)
            {
                if (FindOriginal(type, copy) is { } method && opening.Methods.Contains(method))
                {
                    copy.Attributes = method.Attributes;
                    reference.Image.CopyFlags(copy);
                    if (opening.NeedModifier.Contains(method))
                    {
                        toModify.Add(copy);
                    }
                }
            }
        }

        using var rebuilt = toModify.Count > 0 ? Rebuild(reference.Module, toModify) : null;
        var image = rebuilt ?? reference.Image;

        // The reference assembly's id decides whether other projects compile again, so the names of the selected
        // classes go into it. A marker on an internal method leaves no other trace here, yet it opens subclasses in
        // other projects. Nor does the code that makes an attribute a guard.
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

    // Tokens differ, as the reference assembly leaves out what other projects cannot see. Only overloads need their
    // signatures spelled out.
    private static MethodDefinition? FindOriginal(TypeDefinition type, MethodDefinition copy)
    {
        MethodDefinition? found = null;
        foreach (var method in type.Methods)
        {
            if (method.Name == copy.Name && (found is null || HasSameSignature(method)))
            {
                found = method;
            }
        }

        return found;

        bool HasSameSignature(MethodDefinition method) =>
            method.GenericParameters.Count == copy.GenericParameters.Count && method.FullName == copy.FullName;
    }
}
