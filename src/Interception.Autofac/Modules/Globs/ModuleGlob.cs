namespace Interception.Autofac;

/// <summary>One pattern of a module's attribute, made absolute.</summary>
internal sealed class ModuleGlob
{
    private static readonly char[] Separators = ['.', '/', '\\', '+'];

    private readonly NameGlob _glob;
    private readonly string _prefix;

    public ModuleGlob(string? pattern, Type module, bool ignoreCase = false)
    {
        Pattern = pattern ?? "";
        Root = Pattern is ['/' or '\\', ..] ? "" : module.Namespace ?? "";
        var parts = $"{Root}.{Pattern}".Split(Separators, StringSplitOptions.RemoveEmptyEntries);
        FullPattern = string.Join('.', parts);
        Stem = string.Join('.', parts.TakeWhile(part => !part.Contains('*', StringComparison.Ordinal)));
        _glob = new NameGlob(FullPattern, ignoreCase);

        // Comparing the start of a name rules out nearly all types without the regular expression. IsMatch does not
        // apply this to generic classes, whose names have an arity that the pattern lacks.
        _prefix = ignoreCase ? "" : Stem;
    }

    /// <summary>The pattern as it is written.</summary>
    public string Pattern { get; }

    /// <summary>The namespace that the pattern is relative to.</summary>
    public string Root { get; }

    public string FullPattern { get; }

    /// <summary>The parts before the first wildcard.</summary>
    public string Stem { get; }

    public bool IsEmpty => Pattern.AsSpan().Trim().Trim(Separators).IsEmpty;

    public bool GoesUp => Pattern.Contains("..", StringComparison.Ordinal);

    public bool IsMatch(AssemblyTypes.Entry entry) =>
        (entry.Name.StartsWith(_prefix, StringComparison.Ordinal) || entry.Name.Contains('`', StringComparison.Ordinal))
        && !IsEmpty && !GoesUp && _glob.IsMatch(entry.Name);
}
