using System.Reflection;

namespace Interception;

/// <summary>A method of a class, with every declaration that it stands for.</summary>
internal sealed class ClassMethod(MethodInfo info)
{
    /// <summary>The body that runs: the last override, an explicit implementation, or an interface's default.</summary>
    public MethodInfo Info => info;

    /// <summary>The method's parameters. They are kept, since reflection makes a new array each time.</summary>
    public ParameterInfo[] Parameters => field ??= info.GetParameters();

    /// <summary>The base classes' methods that it overrides, nearest first.</summary>
    public List<MethodInfo> Overrides { get; } = [];

    /// <summary>The interface methods that it implements.</summary>
    public List<MethodInfo> Implements { get; } = [];

    /// <summary>Why a marker on the class does not cover it. Null when one does.</summary>
    public string? LeftOutBecause { get; set; }

    /// <summary>Whether the method is left out only because it comes from a framework's base class.</summary>
    public bool IsOnlyInherited { get; set; }

    /// <summary>Whether the method is left out only because it is a property's accessor.</summary>
    public bool IsOnlyAccessor =>
        LeftOutBecause == MethodScanner.Accessor && !Framework.Owns(info.DeclaringType!) && Property is not null;

    /// <summary>The property whose accessor it is, if it is one.</summary>
    public PropertyInfo? Property => info.IsSpecialName
        ? field ??= Array.Find(info.DeclaringType!.GetProperties(MethodScanner.Declared), HasThisAccessor)
        : null;

    /// <summary>Whether the method is <c>Dispose</c> or <c>DisposeAsync</c>.</summary>
    public bool IsDisposal =>
        (Implements is [var first, ..] ? first : info).Name
            is nameof(IDisposable.Dispose) or nameof(IAsyncDisposable.DisposeAsync)
        && Parameters.Length == 0;

    /// <summary>Whether callers can reach it through an interface alone.</summary>
    public bool IsInterfaceOnly => Implements.Count > 0 && (info.IsPrivate || info.DeclaringType!.IsInterface);

    /// <summary>Whether a subclass can override it, if the class is not sealed.</summary>
    public bool IsOverridable =>
        info is { IsVirtual: true, IsFinal: false, IsPrivate: false, DeclaringType.IsInterface: false };

    public IEnumerable<MethodInfo> Declarations => [info, .. Overrides, .. Implements];

    private bool HasThisAccessor(PropertyInfo property) =>
        Array.Exists(property.GetAccessors(nonPublic: true), info.HasSameMetadataDefinitionAs);
}
