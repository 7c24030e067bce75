using Mono.Cecil;

namespace Interception.Build;

/// <summary>A build warning, about a class or about the assembly attribute whose line matches a regular expression.</summary>
internal sealed class Finding(string id, string message, TypeDefinition? type = null, string? sourcePattern = null)
{
    public string Id => id;

    public string Message => message;

    public TypeDefinition? Type => type;

    public string? SourcePattern => sourcePattern;
}
