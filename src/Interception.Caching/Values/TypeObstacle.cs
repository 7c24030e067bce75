namespace Interception.Caching;

/// <summary>
/// Why the values of a type cannot be written whole, as far as the declared types of its fields and items show.
/// </summary>
/// <param name="Cause">Names the type that is in the way, and where it is.</param>
/// <param name="ToSerialize">The type to register a serializer for. Null if none would help.</param>
internal sealed record TypeObstacle(string Cause, Type? ToSerialize)
{
    /// <summary>
    /// A sentence, without a full stop, that gives the line to add. Null if no serializer would help.
    /// </summary>
    public string? Advice => ToSerialize is null
        ? null
        : "To cache it as it is, write a serializer and register it: "
            + $"services.AddSingleton<IHybridCacheSerializer<{TypeNames.Short(ToSerialize)}>, YourSerializer>()";

    /// <summary>The first obstacle that is not inside a type with a serializer, or null.</summary>
    public static TypeObstacle? In(Type type, Serializers? serializers = null)
    {
        var seen = new HashSet<Type>();

        // The advice names the innermost type that is reached through public members only: a protobuf message, say, and
        // not the private buffer deep inside it.
        var waiting = new Stack<(Type Type, string? Place, bool IsPublic, Type? LastPublic)>();
        waiting.Push((type, null, true, null));
        while (waiting.TryPop(out var next))
        {
            var layout = Layouts.Of(Nullable.GetUnderlyingType(next.Type) ?? next.Type);
            if (!seen.Add(layout.Type) || serializers?.For(layout.Type) is not null)
            {
                continue;
            }

            var canBeAdvised = next.IsPublic && layout is not RefusedLayout { IsData: false };
            var lastPublic = canBeAdvised ? NearestPublicClass(layout.Type) : next.LastPublic;
            if (layout is RefusedLayout refused)
            {
                var where = next.Place is null ? "" : $", in {next.Place},";
                return new($"{TypeNames.Short(layout.Type)}{where} {refused.Why}", lastPublic);
            }

            foreach (var part in layout.PartsAndItems)
            {
                var isOwn = part.Name is not null && !Layouts.IsOfFramework(layout.Type);
                var isPublic = next.IsPublic && (!isOwn || layout.Type.GetMember(part.Name!) is not []);
                var place = isOwn ? $"{TypeNames.Short(layout.Type)}.{part.Name}" : next.Place;
                waiting.Push((part.Type, place, isPublic, lastPublic));
            }
        }

        return null;
    }

    public override string ToString() => Advice is null ? Cause : $"{Cause}. {Advice}";

    private static Type? NearestPublicClass(Type type)
    {
        var found = Layouts.SelfAndBases(type).First(level => !Layouts.IsHiddenInFramework(level));
        return found == typeof(object) ? null : found;
    }
}
