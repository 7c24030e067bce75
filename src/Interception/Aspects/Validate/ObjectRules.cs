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

        var metadataClasses = MetadataClasses.Of(type);
        var recordParameters = RecordParametersOf(type);
        OnClass = RulesOn([type], metadataClasses);
        LazyLoading = LazyLoading.Of(type);
        var members = new List<Member>();
        var exempt = new HashSet<string>();
        foreach (var member in ReadableMembersOf(type))
        {
            ICustomAttributeProvider[] own = [member, .. recordParameters[member.Name]];
            MemberInfo[] annotating = [.. MetadataClasses.MembersNamed(member.Name, metadataClasses)];
            if (own.Concat(annotating).Any(IsNeverValidated))
            {
                exempt.Add(member.Name);
                continue;
            }

            var display = annotating is [] ? null : DisplayOn([member, .. annotating]);
            members.Add(new(member, RulesOn(own, annotating), LeadsOn(member), display));
        }

        var ofInterfaces = InterfaceMembersOf(type, members).Where(member => !exempt.Contains(member.Info.Name));
        Members = [.. members.Concat(ofInterfaces).Where(member => member.Rules.Length > 0 || member.LeadsOn)];
    }

    public ValidationAttribute[] OnClass { get; } = [];

    public Member[] Members { get; } = [];

    /// <summary>Null unless it is an entity that loads its navigations when they are read.</summary>
    public LazyLoading? LazyLoading { get; }

    /// <summary>
    /// Whether it is a collection whose items may have rules. A lazy sequence is not one: reading it would use it up.
    /// </summary>
    public bool HasItems { get; }

    public static ObjectRules Of(Type type) => Known.GetOrAdd(type, static key => new ObjectRules(key));

    // An attribute in a record's parameter list stays on the constructor, where Validator does not look.
    private static ILookup<string?, ParameterInfo> RecordParametersOf(Type type) => Types.Hierarchy(type)
        .Where(level => level.GetMethod("PrintMembers", MethodScanner.Declared) is not null)
        .SelectMany(level =>
            WovenClass.WithoutTwins(
                level.GetConstructors(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)))
        .SelectMany(constructor => constructor.GetParameters())
        .ToLookup(parameter => parameter.Name);

    private static IEnumerable<MemberInfo> ReadableMembersOf(Type type) =>
        type.GetProperties(BindingFlags.Instance | BindingFlags.Public)
        .Where(property => property.GetMethod is { IsPublic: true } && property.GetIndexParameters().Length == 0)
        .Concat<MemberInfo>(type.GetFields(BindingFlags.Instance | BindingFlags.Public));

    // They are read through the interface, which also finds an explicit implementation.
    private static IEnumerable<Member> InterfaceMembersOf(Type type, List<Member> own) =>
        from property in type.GetInterfaces().Where(contract => !Framework.Owns(contract)).SelectMany(ReadableMembersOf)
        where !IsNeverValidated(property)
        let nearer = own.Where(member => member.Info.Name == property.Name).ToList()
        let rules = NotReplacedBy(nearer.SelectMany(member => member.Rules), Attributes<ValidationAttribute>(property))
        select new Member(
            property, [.. rules], LeadsOn: false, DisplayOn([.. nearer.Select(member => member.Info), property]));

    private static bool IsNeverValidated(ICustomAttributeProvider place) =>
        ((place as MemberInfo)?.CustomAttributes ?? ((ParameterInfo)place).CustomAttributes)
            .Any(data => data.AttributeType.FullName == ValidateNever);

    private static ValidationAttribute[] RulesOn(ICustomAttributeProvider[] own, MemberInfo[] annotating)
    {
        var rules = own.SelectMany(Attributes<ValidationAttribute>).ToList();
        return [.. rules, .. NotReplacedBy(rules, annotating.SelectMany(Attributes<ValidationAttribute>))];
    }

    private static IEnumerable<ValidationAttribute> NotReplacedBy(
        IEnumerable<ValidationAttribute> nearer, IEnumerable<ValidationAttribute> farther) =>
        farther.Where(rule => !nearer.Any(near => near.TypeId.Equals(rule.TypeId)));

    private static DisplayAttribute? DisplayOn(IEnumerable<MemberInfo> places) =>
        places.SelectMany(Attributes<DisplayAttribute>).FirstOrDefault();

    private static IEnumerable<T> Attributes<T>(ICustomAttributeProvider place)
        where T : Attribute =>
            (place as MemberInfo)?.GetCustomAttributes<T>() ?? ((ParameterInfo)place).GetCustomAttributes<T>();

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

        // A computed property may make a new object each time, for ever. One that gives a collection is usually a view
        // of a field.
        return property is null || !IsComputed(property) || typeof(IEnumerable).IsAssignableFrom(property.PropertyType);
    }

    private static bool IsComputed(PropertyInfo property) =>
        !property.CanWrite && !property.GetMethod!.IsDefined(typeof(CompilerGeneratedAttribute));

    private static bool IsTuple(Type type) =>
        typeof(ITuple).IsAssignableFrom(type) || Types.Definition(type) == typeof(KeyValuePair<,>);

    private static bool MayHaveRules(Type declared) => (Nullable.GetUnderlyingType(declared) ?? declared) switch
    {
        { IsEnum: true } or { IsByRefLike: true } or { IsPointer: true } or { IsByRef: true } => false,
        var type when type == typeof(string) => false,
        var type when Framework.Owns(type) && IsTuple(type) && !type.IsInterface =>
            type.GenericTypeArguments.Any(MayHaveRules),
        var type => !Framework.Owns(type)
            || type == typeof(object)
            || type.IsInterface
            || typeof(IEnumerable).IsAssignableFrom(type),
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
        Types.Definition(contract) == typeof(ICollection<>)
        || Types.Definition(contract) == typeof(IReadOnlyCollection<>);

    /// <summary>A property or field that validation reads.</summary>
    /// <param name="Info">What it is read through.</param>
    /// <param name="Rules">Those for its value.</param>
    /// <param name="LeadsOn">Whether its value may have rules of its own.</param>
    /// <param name="Display">
    /// Its name in messages, if that may be written where <see cref="ValidationContext"/> does not look.
    /// </param>
    public sealed record Member(MemberInfo Info, ValidationAttribute[] Rules, bool LeadsOn, DisplayAttribute? Display);
}
