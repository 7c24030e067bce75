using System.Reflection;
using Mono.Cecil.Cil;

namespace Interception.Build;

/// <summary>
/// Everything that the step needs of Cecil and cannot get through its public API: to carry a portable PDB's list of
/// source files over whole and in order. Left to itself, Cecil 0.11.6 keeps only files with code and renumbers them,
/// which breaks "go to definition" for interfaces and enums and loses embedded sources. The step ships with its own
/// copy of Cecil.
/// </summary>
internal static class CecilInternals
{
    private const BindingFlags Members = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    public static Document[] ReadDocuments(ISymbolReader reader)
    {
        if ((reader is EmbeddedPortablePdbReader ? Field(reader, "reader") : reader) is not PortablePdbReader portable)
        {
            return [];
        }

        var tables = Field(portable, "debug_reader");
        Call(tables, "InitializeDocuments");
        var count = ((Document[])Field(Field(tables, "metadata"), "Documents")).Length;

        // Asking for a document by its row also loads its embedded source.
        return [.. Enumerable.Range(1, count).Select(row => (Document)Call(tables, "GetDocument", (uint)row))];
    }

    public static void AddDocuments(ISymbolWriter writer, Document[] documents)
    {
        if ((writer is EmbeddedPortablePdbWriter ? Field(writer, "writer") : writer) is PortablePdbWriter portable)
        {
            var tables = Field(portable, "pdb_metadata");
            Array.ForEach(documents, document => Call(tables, "GetDocumentToken", document));
        }
    }

    private static object Field(object owner, string name) =>
        (owner.GetType().GetField(name, Members) ?? throw Changed(owner, name)).GetValue(owner);

    private static object Call(object owner, string name, params object[] arguments) =>
        (owner.GetType().GetMethod(name, Members) ?? throw Changed(owner, name)).Invoke(owner, arguments);

    private static StepException Changed(object owner, string name) => new(
        StepIds.Failed,
        $"The build step has loaded Mono.Cecil {typeof(Document).Assembly.GetName().Version}, "
            + $"which lacks {owner.GetType().Name}.{name}. "
        + "Restore the Interception package again, so that the step finds its own copy.");
}
