using System.Collections;
using System.ComponentModel.DataAnnotations;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>The DataAnnotations of one class, and the properties and fields that lead to further objects.</summary>
internal sealed class ObjectRules
{
    private static readonly ConditionalWeakTable<Type, ObjectRules> Known = [];

    private ObjectRules(Type type)
    {
        HasItems = ItemTypeOf(type) is { } item && MayHaveRules(item);
        if (Framework.Owns(type) && !IsTuple(type))
        {
            return;
        }

        OnClass = [.. type.GetCustomAttributes<ValidationAttribute>()];

        // An attribute in a record's parameter list stays on the constructor, where Validator does not look.
        var positional = Types.Hierarchy(type)
            .Where(level => level.GetMethod("PrintMembers", MethodScanner.Declared) is not null)
            .SelectMany(level => level.GetConstructors(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic))
            .SelectMany(constructor => constructor.GetParameters())
            .ToLookup(parameter => parameter.Name);
        Members =
        [
            .. from member in type.GetProperties(BindingFlags.Instance | BindingFlags.Public)
                   .Where(property => property.GetMethod is { IsPublic: true } && property.GetIndexParameters().Length == 0)
                   .Concat<MemberInfo>(type.GetFields(BindingFlags.Instance | BindingFlags.Public))
               where !member.CustomAttributes.Concat(positional[member.Name].SelectMany(p => p.CustomAttributes))
                   .Any(data => data.AttributeType.FullName == "Microsoft.AspNetCore.Mvc.ModelBinding.Validation.ValidateNeverAttribute")
               let rules = member.GetCustomAttributes<ValidationAttribute>().Concat(positional[member.Name].SelectMany(p => p.GetCustomAttributes<ValidationAttribute>())).ToArray()
               let leadsOn = LeadsOn(member)
               where rules.Length > 0 || leadsOn
               select (member, rules, leadsOn),
        ];
    }

    public ValidationAttribute[] OnClass { get; } = [];

    public (MemberInfo Info, ValidationAttribute[] Rules, bool LeadsOn)[] Members { get; } = [];

    /// <summary>Whether it is a collection whose items may have rules. A lazy sequence is not one: reading it would use it up.</summary>
    public bool HasItems { get; }

    public static ObjectRules Of(Type type) => Known.GetOrAdd(type, static key => new ObjectRules(key));

    // A computed property may make a new object each time, for ever. One that gives a collection is usually a view of a field.
    private static bool LeadsOn(MemberInfo member) =>
        MayHaveRules((member as PropertyInfo)?.PropertyType ?? ((FieldInfo)member).FieldType)
        && (Framework.Owns(member.DeclaringType!)
            ? IsTuple(member.DeclaringType!)
            : member is not PropertyInfo property
                || property.CanWrite || property.GetMethod!.IsDefined(typeof(CompilerGeneratedAttribute)) || typeof(IEnumerable).IsAssignableFrom(property.PropertyType));

    private static bool IsTuple(Type type) => typeof(ITuple).IsAssignableFrom(type) || Types.Definition(type) == typeof(KeyValuePair<,>);

    private static bool MayHaveRules(Type declared) => (Nullable.GetUnderlyingType(declared) ?? declared) switch
    {
        { IsEnum: true } or { IsByRefLike: true } or { IsPointer: true } or { IsByRef: true } => false,
        var type when type == typeof(string) => false,
        var type when Framework.Owns(type) && IsTuple(type) && !type.IsInterface => type.GenericTypeArguments.Any(MayHaveRules),
        var type => !Framework.Owns(type) || type == typeof(object) || type.IsInterface || typeof(IEnumerable).IsAssignableFrom(type),
    };

    private static Type? ItemTypeOf(Type type) =>
        typeof(IDictionary).IsAssignableFrom(type) ? typeof(object)
        : Array.Find(type.GetInterfaces(), contract => Types.Definition(contract) == typeof(ICollection<>) || Types.Definition(contract) == typeof(IReadOnlyCollection<>))?.GenericTypeArguments[0]
            ?? (typeof(ICollection).IsAssignableFrom(type) ? typeof(object) : null);
}
