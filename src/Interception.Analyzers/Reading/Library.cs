namespace Interception.Analyzers;

/// <summary>Tells this library's assemblies, and the platform's, from an application's.</summary>
internal static class Library
{
    public const string Name = "Interception";

    /// <summary>Whether the type has this name in the library's own namespace.</summary>
    public static bool IsOurs(this ITypeSymbol? type, string name) => type.Is(Name, name);

    /// <summary>Whether the assembly is named as one of the library's packages is.</summary>
    public static bool Owns(IAssemblySymbol? assembly) => assembly is not null && IsUnder(assembly.Name, Name);

    /// <summary>Whether the assembly is one of the packages that declare the set-up calls, or the core.</summary>
    public static bool IsCoreOrAdapter(IAssemblySymbol? assembly) => assembly?.Name is
        Name or "Interception.Autofac" or "Interception.DependencyInjection" or "Interception.AspNetCore"
        or "Interception.EntityFrameworkCore";

    /// <summary>
    /// Whether the assembly ships with .NET, Microsoft's packages or Autofac, and so holds no marker.
    /// </summary>
    public static bool IsFramework(IAssemblySymbol? assembly) =>
        assembly is null
        || (assembly.Identity.IsStrongName && IsFrameworkName(assembly.Name) && !assembly.IsInSource());

    public static bool IsUnder(string name, string root) =>
        name.StartsWith(root, StringComparison.Ordinal) && (name.Length == root.Length || name[root.Length] == '.');

    private static bool IsFrameworkName(string name) =>
        IsUnder(name, "System")
        || IsUnder(name, "Microsoft")
        || IsUnder(name, "Autofac")
        || name is "mscorlib" or "netstandard" or "WindowsBase";
}
