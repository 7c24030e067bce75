using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>What the build step has woven into one class or interface, without its base classes.</summary>
internal sealed class WovenType
{
    private static readonly ConditionalWeakTable<Type, WovenType?> ByType = [];

    private readonly Type _table;

    private WovenType(Type type, Type table)
    {
        _table = table;
        Type = type;
        Field = type.GetField(WovenNames.Field, MethodScanner.Declared);
        IsStandby = table.GetField(WovenNames.Standby, MethodScanner.Declared) is not null;
    }

    public Type Type { get; }

    /// <summary>The field that holds what a container attaches to an object. Null for an interface.</summary>
    public FieldInfo? Field { get; }

    /// <inheritdoc cref="WovenNames.Standby"/>
    public bool IsStandby { get; }

    public int MethodCount => Places.Count;

    private Dictionary<MethodKey, int> Places =>
        field ??= Listed(WovenNames.Methods).Index().ToDictionary(method => method.Item, method => method.Index);

    /// <summary>What is woven into a type. Null if nothing is.</summary>
    public static WovenType? Of(Type type) => ByType.GetOrAdd(type, Read);

    public static bool IsWoven(MethodBase method) =>
        method.DeclaringType is { } owner && Of(owner)?.PlaceOf(method) >= 0;

    /// <summary>Where the code that was written starts in the method's IL: after the prologue, if it has one.</summary>
    public static int StartOfOwnCode(MethodBase method, byte[] il)
    {
        // ldarg.0 and ldfld. For a guard, then ldarg.0, ldtoken, ldc.i4 and call. In a method with lines, then ldsfld
        // and pop. Last comes a brfalse past the prologue. Coverage tools shorten that and the ldc.i4.
        const int Pair = 6, Call = 5, ShortestPrologue = 20;
        if (il.Length < ShortestPrologue || il[1] != OpCodes.Ldfld.Value || !IsWoven(method))
        {
            return 0;
        }

        var branch = Pair;
        if (il[branch] == OpCodes.Ldarg_0.Value)
        {
            var constant = il[2 * Pair];
            branch += Pair + (constant == OpCodes.Ldc_I4.Value ? 5 : constant == OpCodes.Ldc_I4_S.Value ? 2 : 1) + Call;
        }

        branch += il[branch] == OpCodes.Ldsfld.Value ? Pair : 0;
        return il[branch] == OpCodes.Brfalse.Value ? branch + 5 + BitConverter.ToInt32(il, branch + 1)
            : il[branch] == OpCodes.Brfalse_S.Value ? branch + 2 + il[branch + 1]
            : 0;
    }

    /// <summary>The number by which the method's prologue knows it, or -1.</summary>
    public int PlaceOf(MethodBase method) => Places.GetValueOrDefault(MethodKey.OfDefinition(method), -1);

    /// <inheritdoc cref="WovenNames.Bridges"/>
    public bool IsBridge(MethodBase method) => Listed(WovenNames.Bridges).Contains(MethodKey.OfDefinition(method));

    private static WovenType? Read(Type type)
    {
        var table = AttributeReader.Loadable(
            type, static type => type.GetNestedType(WovenNames.Table, BindingFlags.NonPublic), null);
        return table is null ? null : new(type, table);
    }

    private IEnumerable<MethodKey> Listed(string list)
    {
        var method = _table.GetMethod(list, MethodScanner.Declared);
        var handles = method?.CreateDelegate<Func<RuntimeMethodHandle[]>>()() ?? [];
        var owner = Types.Definition(Type).TypeHandle;
        return handles.Select(handle => MethodKey.OfDefinition(MethodBase.GetMethodFromHandle(handle, owner)!));
    }
}
