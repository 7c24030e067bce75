using System.Collections;
using System.ComponentModel.DataAnnotations;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// Checks one call's arguments and the objects under them. <see cref="Validator"/> alone stops at the first level.
/// </summary>
[UnconditionalSuppressMessage("Trimming", "IL2026", Justification = Platform.KeptByBuildStep)]
internal sealed class Validation(IServiceProvider services)
{
    private const int MaxDepth = 64;
    private const int MaxErrors = 200;

    private readonly List<Node> _nodes = [];
    private Dictionary<object, Node>? _seen;
    private string _argument = "";

    /// <summary>At most <see cref="MaxErrors"/>, and then one that says that there are more.</summary>
    public List<(string Path, string Reason)> Errors { get; } = [];

    public bool HasStopped => Errors.Count > MaxErrors;

    public void CheckArgument(
        object? value, IReadOnlyList<ValidationAttribute> rules, object target, string name, string? displayName)
    {
        _argument = name;
        if (rules.Count > 0)
        {
            var context = new ValidationContext(target, displayName ?? name, services, null) { MemberName = name };
            CheckValue(value, rules, context, name);
        }

        CheckObjects(value, name);
    }

    // A property with no rule of its own may have no value in this state, as a failed result has none.
    private static object? Read(ObjectRules.Member member, object owner)
    {
        try
        {
            return member.Info is PropertyInfo property
                ? property.GetValue(owner, BindingFlags.DoNotWrapExceptions, null, null, null)
                : ((FieldInfo)member.Info).GetValue(owner);
        }
        catch (Exception) when (member.Rules is [])
        {
            return null;
        }
    }

    private static (object? Value, bool IsWhole) ReadUnloaded(
        ObjectRules.Member member, object owner, LazyLoading lazy) =>
        lazy.Read(owner, () => Read(member, owner));

    private static IEnumerable<(object Key, object? Item)> ItemsOf(IEnumerable collection) => collection switch
    {
        IDictionary map => map.Keys.Cast<object>().Zip(map.Values.Cast<object?>()),

        // The default of ImmutableArray or ArraySegment throws when it is read.
        ValueType when Framework.Owns(collection.GetType())
            && collection.Equals(RuntimeHelpers.GetUninitializedObject(collection.GetType())) => [],
        _ => collection.Cast<object?>().Select((item, index) => ((object)index, item)),
    };

    private ValidationContext ContextOf(ObjectRules.Member member, object owner)
    {
        var context = new ValidationContext(owner, services, null) { MemberName = member.Info.Name };
        if (member.Display?.GetName() is { Length: > 0 } name)
        {
            context.DisplayName = name;
        }

        return context;
    }

    private void CheckValue(
        object? value, IReadOnlyList<ValidationAttribute> rules, ValidationContext context, string path)
    {
        var results = new List<ValidationResult>();
        AsyncRules.WarnOf(rules, services);
        Validator.TryValidateValue(value, context, results, rules);
        results.ForEach(result => Add(path, result));
    }

    // Level by level, so that depth is an object's distance from the argument and not the length of a walk through
    // cycles.
    private void CheckObjects(object? root, string name)
    {
        Reach(root, name, parent: null);
        if (_nodes.Count == 0)
        {
            return;
        }

        for (var i = 0; i < _nodes.Count && !HasStopped; i++)
        {
            Check(_nodes[i], CheckParts);
        }

        // As in Validator, a rule for the whole object may count on its parts being valid.
        foreach (var node in _nodes.OrderByDescending(node => node.Depth).Where(node => !node.HasErrors && !HasStopped))
        {
            Check(node, whole => CheckWhole(whole.Value, whole.Rules.OnClass, whole.Path));
        }

        _nodes.Clear();
    }

    private void Check(Node node, Action<Node> check)
    {
        var before = Errors.Count;
        check(node);
        if (Errors.Count > before)
        {
            node.Fail();
        }
    }

    private void Reach(object? value, string path, Node? parent)
    {
        if (value is null)
        {
            return;
        }

        var rules = ObjectRules.Of(value.GetType());
        if (rules is { OnClass: [], Members: [], HasItems: false } && value is not IValidatableObject)
        {
            return;
        }

        if (!(_seen ??= new(ReferenceEqualityComparer.Instance)).TryGetValue(value, out var node))
        {
            _nodes.Add(_seen[value] = node = new(value, rules, path, parent?.Depth + 1 ?? 0));
        }

        parent?.Hold(node);
    }

    private void CheckParts(Node node)
    {
        if (node.Depth > MaxDepth)
        {
            Add(node.Path, $"It is nested more than {MaxDepth} levels deep.");
            return;
        }

        foreach (var member in node.Rules.Members)
        {
            var path = $"{node.Path}.{member.Info.Name}";
            var (part, isWhole) = node.Rules.LazyLoading is { } lazy
                ? ReadUnloaded(member, node.Value, lazy)
                : (Read(member, node.Value), true);

            // A navigation that is not loaded only looks null or empty.
            if (member.Rules.Length > 0 && isWhole)
            {
                CheckValue(part, member.Rules, ContextOf(member, node.Value), path);
            }

            Reach(member.LeadsOn ? part : null, path, node);
        }

        foreach (var (key, item) in node.Rules.HasItems ? ItemsOf((IEnumerable)node.Value) : [])
        {
            Reach(item, string.Create(CultureInfo.InvariantCulture, $"{node.Path}[{key}]"), node);
        }
    }

    private void CheckWhole(object value, ValidationAttribute[] rules, string path)
    {
        var context = new ValidationContext(value, services, null);
        var results = new List<ValidationResult>();
        AsyncRules.WarnOf(rules, services);
        if (Validator.TryValidateValue(value, context, results, rules) && value is IValidatableObject validatable)
        {
            AsyncRules.WarnOf(validatable, services);
            results.AddRange((validatable.Validate(context) ?? []).OfType<ValidationResult>());
        }

        foreach (var result in results)
        {
            foreach (var member in result.MemberNames.DefaultIfEmpty())
            {
                Add(string.IsNullOrEmpty(member) ? path : $"{path}.{member}", result);
            }
        }
    }

    private void Add(string path, ValidationResult result) =>
        Add(path, result.ErrorMessage ?? ArgumentRejectedException.NoReason);

    private void Add(string path, string reason)
    {
        if (Errors.Count < MaxErrors)
        {
            Errors.Add((path, reason));
        }
        else if (!HasStopped)
        {
            Errors.Add((_argument, $"Validation stopped after {MaxErrors} errors."));
        }
    }

    private sealed class Node(object value, ObjectRules rules, string path, int depth)
    {
        private readonly List<Node> _holders = [];

        public object Value => value;

        public ObjectRules Rules => rules;

        public string Path => path;

        public int Depth => depth;

        /// <summary>Whether it, or an object that it leads to, has broken a rule.</summary>
        public bool HasErrors { get; private set; }

        public void Hold(Node part)
        {
            part._holders.Add(this);
            if (part.HasErrors)
            {
                Fail();
            }
        }

        public void Fail()
        {
            for (Stack<Node> failed = new([this]); failed.TryPop(out var node);)
            {
                if (!node.HasErrors)
                {
                    node.HasErrors = true;
                    node._holders.ForEach(failed.Push);
                }
            }
        }
    }
}
