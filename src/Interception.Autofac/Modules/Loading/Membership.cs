namespace Interception.Autofac;

/// <summary>How a registration came into its module.</summary>
internal enum MemberRole
{
    HandWritten,
    Provider,
    Controller,
}

/// <summary>A registration's place in a module.</summary>
internal sealed record Membership(LoadedModule Module, MemberRole Role) : IModuleMember
{
    public const string ExportKey = "__InterceptionExported";

    DiscoveredModule? IModuleMember.Module => Module.Discovered;

    Type IModuleMember.RegisteredBy => Module.Type;

    RegistrationRole IModuleMember.Role =>
        Role == MemberRole.Controller ? RegistrationRole.Controller : RegistrationRole.Service;

    public static Membership? Of(IDictionary<string, object?> metadata) => IModuleMember.Of(metadata) as Membership;

    public static bool IsExported(IDictionary<string, object?> metadata, Type type) =>
        metadata.TryGetValue(ExportKey, out var stated)
            ? stated is true
            : ClassKinds.InjectableOf(type)?.Export == true;
}
