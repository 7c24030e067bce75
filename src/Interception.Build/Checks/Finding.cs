using Mono.Cecil;

namespace Interception.Build;

/// <summary>
/// A build warning. It is reported at the declaration of a class, or at the line of an assembly attribute that matches
/// a regular expression.
/// </summary>
internal sealed class Finding(string id, string message, TypeDefinition? type = null, string? sourcePattern = null)
{
    public string Id => id;

    public string Message => message;

    /// <summary>Whether it fails the build, whatever the project's settings for warnings are.</summary>
    public bool IsError { get; set; }

    public TypeDefinition? Type => type;

    public string? SourcePattern => sourcePattern;
}
