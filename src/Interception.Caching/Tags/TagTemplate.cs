using System.Reflection;
using System.Text.RegularExpressions;

namespace Interception.Caching;

/// <summary>
/// A tag such as <c>product:{id}</c> or <c>customer:{order.Customer.Id}</c>, bound to the parameters of one method.
/// </summary>
/// <remarks>Where it names a collection, it gives a tag for each item.</remarks>
internal sealed partial class TagTemplate
{
    private const BindingFlags Public = BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly;

    private readonly List<Func<Arguments, string[]>> _pieces = [];
    private readonly List<ParameterInfo> _parameters = [];
    private readonly List<(int Position, Type Item)> _sequences = [];

    /// <exception cref="FormatException">
    /// The tag does not fit the method. The message is the cause of a problem.
    /// </exception>
    public TagTemplate(string? text, MethodInfo method)
    {
        Text = string.IsNullOrWhiteSpace(text) ? throw new FormatException("a tag is empty") : text;
        foreach (Match piece in Piece().Matches(text))
        {
            _pieces.Add(piece.Value switch
            {
                "{{" => static _ => ["{"],
                "}}" => static _ => ["}"],
                "{" or "}" => throw Misfit("has a brace that nothing matches"),
                ['{', .. var path, '}'] => Bind(path.Split('.'), method),
                var literal => _ => [literal],
            });
        }
    }

    public string Text { get; }

    /// <summary>The parameters that the tag names.</summary>
    public IReadOnlyList<ParameterInfo> Parameters => _parameters;

    /// <summary>
    /// Replaces each lazy sequence that the tag names with an array, which the method then gets. An error in reading
    /// the sequence goes to the caller.
    /// </summary>
    public void BufferSequences(Arguments arguments)
    {
        foreach (var (position, item) in _sequences)
        {
            TagLists.Buffer(arguments, position, item);
        }
    }

    /// <summary>The tags for one call's arguments. An error in a property's getter goes to the caller.</summary>
    public string[] Render(Arguments arguments)
    {
        string[] tags = [""];
        foreach (var piece in _pieces)
        {
            var texts = piece(arguments);
            tags = tags is [var head] && texts is [var tail]
                ? [head + tail]
                : [.. tags.SelectMany(_ => texts, string.Concat)];
        }

        return tags;
    }

    [GeneratedRegex(@"\{\{|\}\}|\{[^{}]*\}|[{}]|[^{}]+")]
    private static partial Regex Piece();

    private static (Type Type, Func<object, object?> Read)? FindMember(Type type, string name)
    {
        foreach (var owner in Layouts.SelfAndBases(type).Concat(type.GetInterfaces()))
        {
            var property = owner.GetProperties(Public)
                .FirstOrDefault(found => found.Name == name && found.GetMethod?.GetParameters() is []);
            if (property is not null)
            {
                return (property.PropertyType, property.GetValue);
            }

            if (owner.GetField(name, Public) is { } field)
            {
                return (field.FieldType, field.GetValue);
            }
        }

        return null;
    }

    private static Type Unwrap(Type type) =>
        type.IsByRef ? Unwrap(type.GetElementType()!) : Nullable.GetUnderlyingType(type) ?? type;

    private static (Type Type, Func<Arguments, object?[]> Read) IntoItems(Type type, Func<Arguments, object?[]> read) =>
        TagLists.ItemTypeOf(type) is { } item
            ? (Unwrap(item), arguments => [.. read(arguments).SelectMany(TagLists.ItemsOf)])
            : (type, read);

    private Func<Arguments, string[]> Bind(string[] path, MethodInfo method)
    {
        var parameter = method.GetParameters().FirstOrDefault(found => found.Name == path[0])
            ?? throw Misfit($"names no parameter with '{path[0]}'");
        _parameters.Add(parameter);
        var type = Unwrap(parameter.ParameterType);
        if (TagLists.IsSequence(type))
        {
            _sequences.Add((parameter.Position, type.GenericTypeArguments[0]));
        }

        Func<Arguments, object?[]> read = arguments => [arguments.Get<object?>(parameter.Position)];
        foreach (var name in path[1..])
        {
            // A collection's own member, such as Count, comes before that of its items.
            if (FindMember(type, name) is null)
            {
                (type, read) = IntoItems(type, read);
            }

            var member = (type.IsByRefLike ? null : FindMember(type, name))
                ?? throw Misfit($"names no property of {TypeNames.Short(type)} with '{name}'");
            var readOwners = read;
            object? ReadMember(object? owner) => owner is null ? null : member.Read(owner);
            read = arguments => Array.ConvertAll(readOwners(arguments), ReadMember);
            type = Unwrap(member.Type);
        }

        if (!TagText.CanShow(type))
        {
            (type, read) = IntoItems(type, read);
        }

        return TagText.CanShow(type)
            ? arguments => Array.ConvertAll(read(arguments), TagText.Of)
            : throw Misfit(
                $"takes '{string.Join('.', path)}', and {TypeNames.Short(type)} is not a string, number, enum, "
                    + "date or other IFormattable");
    }

    private FormatException Misfit(string why) => new($"the tag \"{Text}\" {why}");
}
