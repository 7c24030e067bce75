using System.Reflection;
using System.Text.RegularExpressions;

namespace Interception.Caching;

/// <summary>A tag such as <c>product:{id}</c> or <c>customer:{order.Customer.Id}</c>, bound to the parameters of one method.</summary>
internal sealed partial class TagTemplate
{
    private const BindingFlags Public = BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly;

    private readonly List<Func<Arguments, string>> _pieces = [];
    private readonly List<ParameterInfo> _parameters = [];

    /// <exception cref="FormatException">The tag does not fit the method. The message is the cause of a problem.</exception>
    public TagTemplate(string? text, MethodInfo method)
    {
        Text = string.IsNullOrWhiteSpace(text) ? throw new FormatException("a tag is empty") : text;
        foreach (Match piece in Piece().Matches(text))
        {
            _pieces.Add(piece.Value switch
            {
                "{{" => static _ => "{",
                "}}" => static _ => "}",
                "{" or "}" => throw Misfit("has a brace that nothing matches"),
                ['{', .. var path, '}'] => Bind(path.Split('.'), method),
                var literal => _ => literal,
            });
        }
    }

    public string Text { get; }

    /// <summary>Those that it names.</summary>
    public IReadOnlyList<ParameterInfo> Parameters => _parameters;

    /// <summary>Throws what a property's getter throws.</summary>
    public string Render(Arguments arguments) => string.Concat(_pieces.Select(piece => piece(arguments)));

    [GeneratedRegex(@"\{\{|\}\}|\{[^{}]*\}|[{}]|[^{}]+")]
    private static partial Regex Piece();

    private static (Type Type, Func<object, object?> Read)? FindMember(Type type, string name)
    {
        foreach (var owner in Layouts.Lineage(type).Concat(type.GetInterfaces()))
        {
            if (owner.GetProperties(Public).FirstOrDefault(found => found.Name == name && found.GetMethod?.GetParameters() is []) is { } property)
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

    private static Type Bare(Type type) => type.IsByRef ? Bare(type.GetElementType()!) : Nullable.GetUnderlyingType(type) ?? type;

    private Func<Arguments, string> Bind(string[] path, MethodInfo method)
    {
        var parameter = method.GetParameters().FirstOrDefault(found => found.Name == path[0]) ?? throw Misfit($"names no parameter with '{path[0]}'");
        _parameters.Add(parameter);
        var type = Bare(parameter.ParameterType);
        Func<Arguments, object?> read = arguments => arguments.Get<object?>(parameter.Position);
        foreach (var name in path[1..])
        {
            var member = (type.IsByRefLike ? null : FindMember(type, name)) ?? throw Misfit($"names no property of {TypeNames.Short(type)} with '{name}'");
            var readOwner = read;
            read = arguments => readOwner(arguments) is { } owner ? member.Read(owner) : null;
            type = Bare(member.Type);
        }

        return TagText.CanShow(type)
            ? arguments => TagText.Of(read(arguments))
            : throw Misfit($"takes '{string.Join('.', path)}', and {TypeNames.Short(type)} is not a string, number, enum, date or other IFormattable");
    }

    private FormatException Misfit(string why) => new($"the tag \"{Text}\" {why}");
}
