using System.Security.Cryptography;
using System.Text;
using Microsoft.CodeAnalysis;

namespace Interception.Analyzers;

/// <summary>
/// A text that changes with each edit that needs a restart, in a project or in the projects that it references.
/// </summary>
internal static class Fingerprint
{
    /// <summary>
    /// Takes the declarations of every file, and the whole text of the files that markers rely on. Less than a file
    /// would not do: hot reload also sends a method that has only moved to another column, and sends the constructors
    /// for an edit to any initializer.
    /// </summary>
    public static string OfUnsafeEdits(Compilation compilation, CancellationToken token)
    {
        var files = WithReferencedProjects(compilation)
            .SelectMany(project => project.SyntaxTrees.Select(tree => (Project: project, Tree: tree)))
            .AsParallel().AsOrdered().WithCancellation(token)
            .Select(file => WatchedFile.Of(file.Project, file.Tree, token))
            .ToList();
        var reliedOn = SetUpCode.FilesReachedFrom(files, token);
        reliedOn.UnionWith(files.Where(file => file.NeedsTheStep).Select(file => file.Tree));

        // A type's constructors hold the initializers of all its parts, and a Razor page is replaced as a whole.
        // A base class in another project is not the step's concern, but the container has read its code.
        foreach (var file in files.Where(file => reliedOn.Contains(file.Tree)).ToList())
        {
            var parts = file.Types.SelectMany(ChangedTypes.SelfAndBases)
                .SelectMany(type => type.DeclaringSyntaxReferences);
            reliedOn.UnionWith(parts.Select(part => part.SyntaxTree));
        }

        var hashes = files.Select(file => reliedOn.Contains(file.Tree) ? TextOf(file.Tree, token) : file.Declarations);
        return Combine(hashes.Concat(SelfUse.BehindInterfaces(files)));
    }

    public static string OfAllEdits(Compilation compilation, IEnumerable<AdditionalText> files, CancellationToken token)
    {
        var sources = WithReferencedProjects(compilation)
            .SelectMany(project => project.SyntaxTrees)
            .Select(tree => TextOf(tree, token));
        var others = files.Select(file => Convert.ToBase64String([.. file.GetText(token)?.GetContentHash() ?? []]));
        return Combine(sources.Concat(others));
    }

    // The order of the files may change when the project is loaded again.
    public static string Combine(IEnumerable<string> parts) =>
        Hash(string.Concat(parts.OrderBy(part => part, StringComparer.Ordinal)));

    public static string Hash(string text)
    {
        using var algorithm = SHA256.Create();
        return Convert.ToBase64String(algorithm.ComputeHash(Encoding.UTF8.GetBytes(text)));
    }

    // On the clone route the library is a project too.
    private static IEnumerable<Compilation> WithReferencedProjects(Compilation compilation) => compilation.References
        .OfType<CompilationReference>()
        .Select(reference => reference.Compilation)
        .Where(project => project.Language == LanguageNames.CSharp && !Library.Owns(project.Assembly))
        .Prepend(compilation);

    // Hot reload sends every method of a file that was renamed or moved.
    private static string TextOf(SyntaxTree tree, CancellationToken token) =>
        tree.FilePath + Convert.ToBase64String([.. tree.GetText(token).GetContentHash()]);
}
