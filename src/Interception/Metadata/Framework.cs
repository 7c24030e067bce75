using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>Tells the platform's and the container's types from an application's.</summary>
internal static class Framework
{
    // The tokens of the keys that sign .NET, ASP.NET Core and Autofac. They only spare most applications the reading of
    // their deps.json.
    private static readonly string[] PlatformKeys =
    [
        "7cec85d7bea7798e", "b03f5f7f11d50a3a", "b77a5c561934e089",
        "cc7b13ffcd2ddd51", "adb9793829ddae60", "17863af14b0044da",
    ];

    private static readonly ConditionalWeakTable<Assembly, StrongBox<bool>> SignedPackages = [];

    /// <summary>Whether a namespace, or a dotted name, lies under System, Microsoft or Autofac.</summary>
    public static bool OwnsName(string? name) =>
        IsUnder(name, "System") || IsUnder(name, "Microsoft") || IsUnder(name, "Autofac");

    /// <summary>
    /// Whether the type ships with the framework. An application may keep its own code in a Microsoft.* namespace.
    /// </summary>
    public static bool Owns(Type type) => OwnsName(type.Namespace) && IsSignedPackage(type.Assembly);

    /// <summary>Whether an assembly ships with the framework. It need not be loaded.</summary>
    public static bool Owns(AssemblyName assembly) =>
        OwnsName(assembly.Name)
        && KeyOf(assembly) is not "" and var key
        && (PlatformKeys.Contains(key) || !Application.IsProject(assembly));

    /// <summary>
    /// Whether the type belongs to one of this library's packages, or is one that its build step has added to a woven
    /// class.
    /// </summary>
    public static bool IsThisLibrary(Type type) =>
        (IsPackageOfThisLibrary(type.Namespace) && type.Assembly.GetName().Name == type.Namespace)
        || type.DeclaringType?.Name == WovenNames.Table;

    /// <summary>
    /// Whether a project under <c>src/</c> has this name. <c>PackageNames.targets</c> lists them at build time.
    /// </summary>
    public static bool IsPackageOfThisLibrary(string? name) => PackageNames.Contains(name);

    private static bool IsSignedPackage(Assembly assembly) => SignedPackages.GetOrAdd(assembly, static assembly =>
    {
        var key = KeyOf(assembly.GetName());
        return new(key is not "" && (PlatformKeys.Contains(key) || !Application.Owns(assembly)));
    }).Value;

    private static string KeyOf(AssemblyName assembly) => Convert.ToHexStringLower(assembly.GetPublicKeyToken() ?? []);

    private static bool IsUnder(string? name, string root) =>
        name is not null
        && name.StartsWith(root, StringComparison.Ordinal)
        && (name.Length == root.Length || name[root.Length] == '.');
}
