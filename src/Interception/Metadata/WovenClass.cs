using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>A class that is woven, or has a woven base class.</summary>
internal sealed class WovenClass
{
    /// <summary>What a guarded class's field holds while one of its constructors runs.</summary>
    public static readonly object UnderConstruction = new();

    private static readonly object BehindProxy = new();
    private static readonly ConditionalWeakTable<Type, WovenClass?> ByType = [];

    private WovenClass(Type type, WovenType[] levels)
    {
        Levels = levels;
        IsSelected = levels[0].Type == type;
        PrefersWeaving = IsSelected && !levels[0].IsStandby;
    }

    /// <summary>The woven classes of its hierarchy, nearest first.</summary>
    public WovenType[] Levels { get; }

    /// <summary>Whether the class itself is woven.</summary>
    public bool IsSelected { get; }

    /// <summary>Whether the class is woven in place of being opened, so that it needs no proxy.</summary>
    public bool PrefersWeaving { get; }

    /// <summary>What is woven of a class. Null if neither it nor a base class is.</summary>
    public static WovenClass? Of(Type type) => ByType.GetOrAdd(type, Read);

    /// <summary>Whether the constructor is one that the build step has added, or a proxy's copy of one.</summary>
    public static bool IsTwin(ConstructorInfo constructor) =>
        AttributeReader.Loadable(constructor.GetParameters, []) is [.., var last]
        && last.ParameterType == typeof(IInterceptionScope);

    /// <summary>Whether an object of the class attaches itself when a framework constructs it.</summary>
    public static bool HasTwins(Type type) =>
        Of(type) is { IsSelected: true } && Array.Exists(type.GetConstructors(), IsTwin);

    /// <summary>The constructors as they are written.</summary>
    public static ConstructorInfo[] WithoutTwins(ConstructorInfo[] constructors) =>
        Array.FindAll(constructors, constructor => !IsTwin(constructor));

    /// <summary>
    /// For a woven record that is written with one constructor, which takes its properties, that constructor. Otherwise
    /// null.
    /// </summary>
    public static ConstructorInfo? PositionalConstructorOf(Type type) =>
        HasTwins(type)
        && type.GetMethod("<Clone>$") is not null
        && WithoutTwins(type.GetConstructors()) is [var only]
        && only.GetParameters() is [_, ..] parameters
        && Array.TrueForAll(parameters, IsProperty)
            ? only
            : null;

    /// <summary>
    /// Whether the object is fully constructed, and neither its woven methods nor a proxy intercept it.
    /// </summary>
    public bool IsPlain(object instance) => Array.TrueForAll(Levels, level => level.Field!.GetValue(instance) is null);

    /// <summary>
    /// Tells the object's woven methods that a proxy asks its guards, so that they do not report them as skipped.
    /// </summary>
    public void NoteProxy(object instance)
    {
        foreach (var level in Levels)
        {
            if (level.Field!.GetValue(instance) is null)
            {
                level.Field.SetValue(instance, BehindProxy);
            }
        }
    }

    private static bool IsProperty(ParameterInfo parameter) => Array.Exists(
        parameter.Member.DeclaringType!.GetProperties(),
        property => property.Name == parameter.Name && property.PropertyType == parameter.ParameterType);

    private static WovenClass? Read(Type type)
    {
        var woven = Types.Hierarchy(type).Select(WovenType.Of).OfType<WovenType>();
        WovenType[] levels = [.. woven.Where(level => level.Field is not null)];
        return levels is [] ? null : new(type, levels);
    }
}
