namespace Interception;

/// <summary>A rule: the classes or methods that it has selected, and what it appends to them.</summary>
/// <typeparam name="TSubject"><see cref="ScannedClass"/> or <see cref="ScannedMethod"/>.</typeparam>
public sealed class RuleBuilder<TSubject>
    where TSubject : class
{
    private readonly List<Rule> _rules;
    private readonly int _index;

    internal RuleBuilder(List<Rule> rules, Rule rule)
    {
        _rules = rules;
        _index = rules.Count;
        rules.Add(rule with { Index = _index });
    }

    /// <summary>Appends attributes, which then count as if they were written there.</summary>
    public RuleBuilder<TSubject> Append(params Attribute[] attributes)
    {
        ArgumentNullException.ThrowIfNull(attributes);
        Attribute[] copy = [.. attributes];
        if (Array.Exists(copy, attribute => attribute is null))
        {
            throw new ArgumentException("A rule cannot append null.", nameof(attributes));
        }

        return AppendAll(_ => copy);
    }

    /// <summary>Appends an attribute computed for each match. Return null to append nothing to that one.</summary>
    public RuleBuilder<TSubject> Append(Func<TSubject, Attribute?> attribute)
    {
        ArgumentNullException.ThrowIfNull(attribute);
        return AppendAll(subject => attribute((TSubject)subject) is { } computed ? [computed] : []);
    }

    /// <summary>
    /// Leaves out the methods on which this rule's markers cannot run, instead of reporting them. The plan lists them.
    /// A guard is never left out.
    /// </summary>
    public RuleBuilder<TSubject> SkipUnsupported() => Change(rule => rule with { SkipsUnsupported = true });

    /// <summary>
    /// Lets the rule match what it otherwise leaves alone: System.*, Microsoft.* and Autofac classes, error handlers,
    /// guards and pipes.
    /// </summary>
    public RuleBuilder<TSubject> IncludeInfrastructure() => Change(rule => rule with { Includes = _ => true });

    private RuleBuilder<TSubject> AppendAll(Func<object, IEnumerable<Attribute>> more) =>
        Change(rule => rule with { Attributes = subject => rule.Attributes(subject).Concat(more(subject)) });

    private RuleBuilder<TSubject> Change(Func<Rule, Rule> change)
    {
        _rules[_index] = change(_rules[_index]);
        return this;
    }
}
