using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// Turns the attributes of one class and its members into entries, and notes what goes wrong on the way.
/// </summary>
internal sealed class AttributeReader(Type type)
{
    private const int MaxCompositeDepth = 32;

    public List<InterceptionProblem> Problems { get; } = [];

    /// <summary>
    /// A warning for each member with an attribute that cannot be loaded, and that could be a marker.
    /// </summary>
    public List<InterceptionProblem> Unloaded { get; } = [];

    /// <summary>The attributes of the class, of its base classes and of its interfaces, nearest first.</summary>
    public List<MetadataEntry> ReadClass()
    {
        var entries = new List<MetadataEntry>();
        foreach (var level in Types.Hierarchy(type))
        {
            var origin = level == type ? MetadataOrigin.Declared : MetadataOrigin.Inherited;
            Read(level, MetadataLevel.Class, origin, entries);
        }

        foreach (var contract in Types.NearestInterfacesFirst(type))
        {
            Read(contract, MetadataLevel.Class, MetadataOrigin.Interface, entries);
        }

        return entries;
    }

    /// <summary>
    /// Adds the attributes written on <paramref name="source"/>, behind the nearer ones in <paramref name="entries"/>.
    /// </summary>
    public void Read(
        ICustomAttributeProvider source, MetadataLevel level, MetadataOrigin origin, List<MetadataEntry> entries)
    {
        var member = WrittenAttributes.MemberOf(source);
        var written = Try(
            member,
            "reading its attributes",
            (Reader: this, source),
            static read => read.Reader.WrittenOn(read.source));
        if (written is [_, ..])
        {
            var relevant = Relevant(written, heirs: origin == MetadataOrigin.Inherited ? entries : null);
            Add(relevant, new MetadataSite(level, origin, member), member, entries);
        }

        if (source is Type owner && AppliedAttributes.On(owner) is { } applied)
        {
            AddApplied(applied, new MetadataSite(level, origin, owner) { IsApplied = true }, entries);
        }
    }

    /// <summary>Adds what a rule appends to a class or a method, if the rule matches it.</summary>
    /// <param name="rule">The rule.</param>
    /// <param name="subject">The <see cref="ScannedClass"/> or <see cref="ScannedMethod"/> that the rule sees.</param>
    /// <param name="member">What a problem names, if the rule throws.</param>
    /// <param name="entries">Where the attributes go.</param>
    public void Append(Rule rule, object subject, MemberInfo member, List<MetadataEntry> entries)
    {
        var attributes = Try(
            member,
            $"running the rule {rule}",
            () => rule.Matches(subject) ? NoNulls(rule.Attributes(subject)) : null);
        if (attributes is not null)
        {
            Add(attributes, new MetadataSite(rule.Level, MetadataOrigin.Rule, null, rule), member, entries);
        }
    }

    /// <summary>Adds attributes that stand at one site, with composites expanded in place.</summary>
    private void Add(Attribute[] attributes, MetadataSite site, MemberInfo member, List<MetadataEntry> entries)
    {
        var start = entries.Count;
        foreach (var attribute in attributes)
        {
            entries.Add(new MetadataEntry(attribute, site, null));
            if (attribute is CompositeAttribute composite)
            {
                Expand([composite], attributes);
            }
        }

        bool Expand(List<CompositeAttribute> path, Attribute[] outer)
        {
            var activity = $"expanding {Names.Attribute(path[^1].GetType())}";
            var parts = Try(member, activity, () => NoNulls(path[^1].Expand()));
            foreach (var part in parts ?? [])
            {
                if (part is CompositeAttribute inner && IsEndless(member, path, inner))
                {
                    return false;
                }

                var isBeside = outer.Any(other => other.GetType() == part.GetType());
                AddPart(new MetadataEntry(part, site, path[0]), isBeside);
                if (part is CompositeAttribute nested && !Expand([.. path, nested], [.. outer, .. parts!]))
                {
                    return false;
                }
            }

            return true;
        }

        // What stands beside a composite wins over what it brings, and the first composite over the second.
        void AddPart(MetadataEntry part, bool isBeside)
        {
            var kind = part.Attribute.GetType();
            var first = entries.Skip(start).FirstOrDefault(other => other.Attribute.GetType() == kind);
            if ((!isBeside && first is null) || AttributeUsages.IsRepeatable(kind))
            {
                entries.Add(part);
            }
            else if (!isBeside)
            {
                first!.Displaced = [.. first.Displaced, part];
            }
        }
    }

    /// <summary>Runs the user's code, and turns its exception into a problem.</summary>
    public T? Try<T>(MemberInfo member, string activity, Func<T> action) =>
        Try(member, activity, action, static action => action());

    /// <inheritdoc cref="Try{T}(MemberInfo, string, Func{T})"/>
    public void Try(MemberInfo member, string activity, Action action) => Try(member, activity, () =>
    {
        action();
        return true;
    });

    private T? Try<TState, T>(MemberInfo member, string activity, TState state, Func<TState, T> action)
    {
        try
        {
            return action(state);
        }
        catch (Exception error)
        {
            var cause = error.GetBaseException();

            // What failed may have stood for a guard, so this cannot be a warning.
            Problems.Add(new(
                ProblemIds.MetadataFailed,
                NameOf(member),
                $"{cause.GetType().Name} while {activity}: {cause.Message}",
                "Mend the attribute or rule that threw.")
            { IsFatal = true });
            return default;
        }
    }

    private static Attribute[] NoNulls(IEnumerable<Attribute?>? attributes) =>
    [
        .. from attribute in attributes ?? [null]
           select attribute ?? throw new InvalidOperationException("It gave null for an attribute."),
    ];

    /// <summary>
    /// Reads by reflection, and gives <paramref name="otherwise"/> if a type cannot be loaded. Libraries often name
    /// types from an assembly that is not deployed, and work well without it.
    /// </summary>
    public static T Loadable<T>(Func<T> read, T otherwise) => Loadable(read, static read => read(), otherwise);

    /// <summary>
    /// Reads a place by reflection, and gives <paramref name="otherwise"/> if a type cannot be loaded. It needs no
    /// closure, which suits what is read of every method at start-up.
    /// </summary>
    public static T Loadable<TPlace, T>(TPlace place, Func<TPlace, T> read, T otherwise)
    {
        try
        {
            return read(place);
        }
        catch (Exception error) when (error is FileNotFoundException or TypeLoadException)
        {
            return otherwise;
        }
    }

    private static Attribute[] Relevant(object[] written, List<MetadataEntry>? heirs) =>
    [
        .. written.OfType<Attribute>()
            .Where(attribute => !IsCompilerDetail(attribute) && (heirs is null || IsInheritedInto(heirs, attribute))),
    ];

    private static bool IsCompilerDetail(Attribute attribute) =>
        attribute.GetType().Namespace == typeof(CompilerGeneratedAttribute).Namespace;

    private static bool IsInheritedInto(List<MetadataEntry> nearer, Attribute attribute) =>
        AttributeUsages.IsInherited(attribute.GetType())
        && (!nearer.Exists(entry => entry.Attribute.GetType() == attribute.GetType())
            || AttributeUsages.IsRepeatable(attribute.GetType()));

    // An attribute that is applied to a class and to its base counts once, also if it allows several uses.
    private void AddApplied(IApplyAttribute[] lines, MetadataSite site, List<MetadataEntry> entries)
    {
        var needed = lines
            .Where(line => site.Origin == MetadataOrigin.Declared || AttributeUsages.IsInherited(line.AttributeType))
            .Where(line => !entries.Exists(nearer => TakesPlaceOf(nearer, line.AttributeType)));
        var made = Try(
            site.Member!, "making its applied attributes", () => needed.Select(line => line.Create()).ToArray());
        Add(made ?? [], site, site.Member!, entries);

        static bool TakesPlaceOf(MetadataEntry nearer, Type applied) =>
            nearer.Attribute.GetType() == applied && (nearer.Site.IsApplied || !AttributeUsages.IsRepeatable(applied));
    }

    private object[] WrittenOn(ICustomAttributeProvider source)
    {
        var written = WrittenAttributes.On(source, out var failure);
        if (failure is not null && WrittenAttributes.MayLoseMarker(source))
        {
            var cause = "One of its attributes cannot be loaded, so if that is a marker or a guard, it does not run. "
                + failure.Message.Trim();
            var member = NameOf(WrittenAttributes.MemberOf(source));
            const string Fix = "Deploy that assembly, or take the attribute off.";
            Unloaded.Add(new(ProblemIds.AttributeNotLoaded, member, cause, Fix) { IsWarning = true });
        }

        return written;
    }

    private bool IsEndless(MemberInfo member, List<CompositeAttribute> path, CompositeAttribute next)
    {
        var isCycle = path.Contains(next);
        if (!isCycle && path.Count < MaxCompositeDepth)
        {
            return false;
        }

        var route = string.Join(" -> ", path.Append(next).Select(composite => Names.Attribute(composite.GetType())));
        var cause = isCycle
            ? "A composite expands to itself"
            : $"Composites nest more than {MaxCompositeDepth} levels deep";
        const string Fix = "Take one of them out of the other's Expand().";
        Problems.Add(new(ProblemIds.CompositeCycle, NameOf(member), $"{cause}: {route}.", Fix) { IsFatal = true });
        return true;
    }

    private string NameOf(MemberInfo member) => member is Type ? Names.Full(type) : Names.Of(type, member);
}
