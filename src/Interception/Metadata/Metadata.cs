namespace Interception;

/// <summary>
/// The effective attributes of a class, method or parameter: declared, inherited, from interfaces, expanded from
/// composites and appended by rules. A method's metadata includes its class's.
/// </summary>
public sealed class Metadata
{
    internal static readonly Metadata Empty = new([]);

    private readonly MetadataEntry[] _entries;
    private readonly Metadata[] _parameters;
    private readonly Metadata? _returnValue;

    internal Metadata(MetadataEntry[] entries, Metadata[]? parameters = null, Metadata? returnValue = null)
    {
        _entries = entries;
        _parameters = parameters ?? [];
        _returnValue = returnValue;
    }

    /// <summary>
    /// Every attribute with where it came from, nearest first: the method, then the class, then rules.
    /// </summary>
    public IReadOnlyList<MetadataEntry> Entries => field ??= _entries.AsReadOnly();

    /// <summary>For a method, the metadata of each parameter. Otherwise empty.</summary>
    public IReadOnlyList<Metadata> Parameters => field ??= _parameters.AsReadOnly();

    /// <summary>For a method, the metadata of its return value. Otherwise empty.</summary>
    public Metadata ReturnValue => _returnValue ?? Empty;

    // For planning, which goes through every method at start-up and can do without wrappers and enumerators.
    internal ReadOnlySpan<MetadataEntry> EntrySpan => _entries;

    internal ReadOnlySpan<Metadata> ParameterSpan => _parameters;

    /// <summary>Whether an attribute is, derives from or implements <typeparamref name="T"/>.</summary>
    public bool Has<T>()
        where T : class => Get<T>() is not null;

    /// <summary>The nearest attribute that is a <typeparamref name="T"/>, or null.</summary>
    public T? Get<T>()
        where T : class
    {
        foreach (var entry in _entries)
        {
            if (entry.Attribute is T match)
            {
                return match;
            }
        }

        return null;
    }

    /// <summary>The attributes of all levels that are a <typeparamref name="T"/>, nearest first.</summary>
    public IReadOnlyList<T> GetAll<T>()
        where T : class => [.. _entries.Select(entry => entry.Attribute).OfType<T>()];

    /// <summary>Whether this use of an attribute is here, as it is written or as the options have changed it.</summary>
    internal bool Holds(MetadataEntry entry) => Array.Exists(_entries, own => own.AsWritten == entry.AsWritten);

    /// <summary>
    /// The entries for <typeparamref name="T"/> that no nearer use of the same attribute type overrides.
    /// </summary>
    internal IEnumerable<MetadataEntry> InForce<T>()
        where T : class => _entries.Where(entry => entry.Attribute is T && OverriderOf(entry) is null);

    /// <summary>The nearer use of the same, unrepeatable, attribute type that takes this entry's place.</summary>
    internal MetadataEntry? OverriderOf(MetadataEntry entry)
    {
        var type = entry.Attribute.GetType();
        foreach (var nearest in _entries)
        {
            if (nearest.Attribute.GetType() == type)
            {
                return nearest.Site == entry.Site || AttributeUsages.IsRepeatable(type) ? null : nearest;
            }
        }

        return null;
    }
}
