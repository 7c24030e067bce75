using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>A class that is woven, or has a woven base class.</summary>
internal sealed class WovenClass
{
    private static readonly ConditionalWeakTable<Type, WovenClass?> ByType = [];

    private WovenClass(Type type, WovenType[] levels)
    {
        Levels = levels;
        IsSelected = levels[0].Type == type;
        PrefersHooks = IsSelected && !levels[0].IsStandby;
    }

    /// <summary>The woven classes of its hierarchy, nearest first.</summary>
    public WovenType[] Levels { get; }

    /// <summary>Whether the class itself is woven.</summary>
    public bool IsSelected { get; }

    /// <summary>Whether it is woven in place of being opened, so that it needs no proxy.</summary>
    public bool PrefersHooks { get; }

    /// <summary>Null if nothing of the class is woven.</summary>
    public static WovenClass? Of(Type type) => ByType.GetOrAdd(type, Read);

    /// <summary>Whether it is a constructor that the build step has added, or a proxy's copy of one.</summary>
    public static bool IsTwin(ConstructorInfo constructor) =>
        AttributeReader.Loadable(constructor.GetParameters, []) is [.., var last] && last.ParameterType == typeof(IInterceptionScope);

    /// <summary>Whether an object of the class attaches itself when a framework constructs it.</summary>
    public static bool HasTwins(Type type) => Of(type) is { IsSelected: true } && Array.Exists(type.GetConstructors(), IsTwin);

    /// <summary>The constructors as they are written.</summary>
    public static ConstructorInfo[] WithoutTwins(ConstructorInfo[] constructors) => Array.FindAll(constructors, constructor => !IsTwin(constructor));

    private static WovenClass? Read(Type type)
    {
        WovenType[] levels = [.. Types.Hierarchy(type).Select(WovenType.Of).OfType<WovenType>().Where(level => level.Field is not null)];
        return levels is [] ? null : new(type, levels);
    }
}
