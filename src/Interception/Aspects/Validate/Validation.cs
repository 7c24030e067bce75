using System.Collections;
using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Reflection;

namespace Interception;

/// <summary>Checks one call's arguments and the objects under them. <see cref="Validator"/> alone stops at the first level.</summary>
internal sealed class Validation(IServiceProvider services)
{
    private const int MaxDepth = 64;

    private HashSet<object>? _seen;

    public List<(string Path, string Reason)> Errors { get; } = [];

    public void CheckArgument(object? value, IReadOnlyList<ValidationAttribute> rules, object target, string name, string? displayName)
    {
        if (rules.Count > 0)
        {
            CheckValue(value, rules, new ValidationContext(target, displayName ?? name, services, null) { MemberName = name }, name);
        }

        CheckObject(value, name, depth: 0);
    }

    private void CheckValue(object? value, IReadOnlyList<ValidationAttribute> rules, ValidationContext context, string path)
    {
        var results = new List<ValidationResult>();
        Validator.TryValidateValue(value, context, results, rules);
        results.ForEach(result => Add(path, result));
    }

    private void CheckObject(object? value, string path, int depth)
    {
        if (value is null
            || (ObjectRules.Of(value.GetType()) is var rules && rules is { OnClass: [], Members: [], HasItems: false } && value is not IValidatableObject)
            || !(_seen ??= new(ReferenceEqualityComparer.Instance)).Add(value))
        {
            return;
        }

        if (depth > MaxDepth)
        {
            Errors.Add((path, $"It is nested more than {MaxDepth} levels deep."));
            return;
        }

        var before = Errors.Count;
        foreach (var (member, own, leadsOn) in rules.Members)
        {
            var part = member is PropertyInfo property ? property.GetValue(value, BindingFlags.DoNotWrapExceptions, null, null, null) : ((FieldInfo)member).GetValue(value);
            if (own.Length > 0)
            {
                CheckValue(part, own, new ValidationContext(value, services, null) { MemberName = member.Name }, $"{path}.{member.Name}");
            }

            CheckObject(leadsOn ? part : null, $"{path}.{member.Name}", depth + 1);
        }

        if (rules.HasItems)
        {
            CheckItems((IEnumerable)value, path, depth + 1);
        }

        // As in Validator, a rule for the whole object may count on its parts being valid.
        if (Errors.Count == before)
        {
            CheckWhole(value, rules.OnClass, path);
        }
    }

    private void CheckItems(IEnumerable collection, string path, int depth)
    {
        var items = collection is IDictionary map
            ? map.Keys.Cast<object>().Zip(map.Values.Cast<object?>())
            : collection.Cast<object?>().Select((item, index) => ((object)index, item));
        foreach (var (key, item) in items)
        {
            CheckObject(item, string.Create(CultureInfo.InvariantCulture, $"{path}[{key}]"), depth);
        }
    }

    private void CheckWhole(object value, ValidationAttribute[] rules, string path)
    {
        var context = new ValidationContext(value, services, null);
        var results = new List<ValidationResult>();
        if (Validator.TryValidateValue(value, context, results, rules) && value is IValidatableObject validatable)
        {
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

    private void Add(string path, ValidationResult result) => Errors.Add((path, result.ErrorMessage ?? ArgumentRejectedException.NoReason));
}
