using System.Collections;
using System.ComponentModel.DataAnnotations;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>The DataAnnotations of one class, and the properties and fields that lead to further objects.</summary>
internal sealed class ObjectRules
{
    private const string ValidateNever = "Microsoft.AspNetCore.Mvc.ModelBinding.Validation.ValidateNeverAttribute";

    private static readonly ConditionalWeakTable<Type, ObjectRules> Known = [];

    private ObjectRules(Type type)
    {
        HasItems = ItemTypeOf(type) is { } item && MayHaveRules(item);
        if (Framework.Owns(type) && !IsTuple(type))
        {
            return;
        }

        OnClass = [.. type.GetCustomAttributes<ValidationAttribute>()];
        var recordParameters = RecordParametersOf(type);
        Members =
        [
            .. from member in ReadableMembersOf(type)
               let parameters = recordParameters[member.Name]
               where !IsNeverValidated(member, parameters)
               let rules = RulesOn(member, parameters)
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

    // An attribute in a record's parameter list stays on the constructor, where Validator does not look.
    private static ILookup<string?, ParameterInfo> RecordParametersOf(Type type) => Types.Hierarchy(type)
        .Where(level => level.GetMethod("PrintMembers", MethodScanner.Declared) is not null)
        .SelectMany(level => WovenClass.WithoutTwins(level.GetConstructors(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)))
        .SelectMany(constructor => constructor.GetParameters())
        .ToLookup(parameter => parameter.Name);

    private static IEnumerable<MemberInfo> ReadableMembersOf(Type type) => type.GetProperties(BindingFlags.Instance | BindingFlags.Public)
        .Where(property => property.GetMethod is { IsPublic: true } && property.GetIndexParameters().Length == 0)
        .Concat<MemberInfo>(type.GetFields(BindingFlags.Instance | BindingFlags.Public));

    private static bool IsNeverValidated(MemberInfo member, IEnumerable<ParameterInfo> recordParameters) => member.CustomAttributes
        .Concat(recordParameters.SelectMany(parameter => parameter.CustomAttributes))
        .Any(data => data.AttributeType.FullName == ValidateNever);

    private static ValidationAttribute[] RulesOn(MemberInfo member, IEnumerable<ParameterInfo> recordParameters) =>
    [
        .. member.GetCustomAttributes<ValidationAttribute>(),
        .. recordParameters.SelectMany(parameter => parameter.GetCustomAttributes<ValidationAttribute>()),
    ];

    private static bool LeadsOn(MemberInfo member)
    {
        var property = member as PropertyInfo;
        if (!MayHaveRules(property?.PropertyType ?? ((FieldInfo)member).FieldType))
        {
            return false;
        }

        if (Framework.Owns(member.DeclaringType!))
        {
            return IsTuple(member.DeclaringType!);
        }

        // A computed property may make a new object each time, for ever. One that gives a collection is usually a view of a field.
        return property is null || !IsComputed(property) || typeof(IEnumerable).IsAssignableFrom(property.PropertyType);
    }

    private static bool IsComputed(PropertyInfo property) => !property.CanWrite && !property.GetMethod!.IsDefined(typeof(CompilerGeneratedAttribute));

    private static bool IsTuple(Type type) => typeof(ITuple).IsAssignableFrom(type) || Types.Definition(type) == typeof(KeyValuePair<,>);

    private static bool MayHaveRules(Type declared) => (Nullable.GetUnderlyingType(declared) ?? declared) switch
    {
        { IsEnum: true } or { IsByRefLike: true } or { IsPointer: true } or { IsByRef: true } => false,
        var type when type == typeof(string) => false,
        var type when Framework.Owns(type) && IsTuple(type) && !type.IsInterface => type.GenericTypeArguments.Any(MayHaveRules),
        var type => !Framework.Owns(type) || type == typeof(object) || type.IsInterface || typeof(IEnumerable).IsAssignableFrom(type),
    };

    private static Type? ItemTypeOf(Type type)
    {
        if (typeof(IDictionary).IsAssignableFrom(type))
        {
            return typeof(object);
        }

        if (Array.Find(type.GetInterfaces(), IsGenericCollection) is { } collection)
        {
            return collection.GenericTypeArguments[0];
        }

        return typeof(ICollection).IsAssignableFrom(type) ? typeof(object) : null;
    }

    private static bool IsGenericCollection(Type contract) =>
        Types.Definition(contract) == typeof(ICollection<>) || Types.Definition(contract) == typeof(IReadOnlyCollection<>);
}
