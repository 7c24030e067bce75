using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Interception.Analyzers;

/// <summary>
/// Code that may use a member of its own object. A rule can put any class behind a proxy for its interfaces, which does
/// not see such a call. The container reads the class for them, but only at start-up.
/// </summary>
internal sealed class SelfUse(string member, string code)
{
    private string Member => member;

    private string Code => code;

    public static IEnumerable<SelfUse> In(
        SyntaxNode code, List<IOperation> operations, SemanticModel model, CancellationToken token)
    {
        if (code.FirstAncestorOrSelf<TypeDeclarationSyntax>() is not { } declaration
            || model.GetDeclaredSymbol(declaration, token) is not { } owner)
        {
            return [];
        }

        var hash = new Lazy<string>(
            () => Fingerprint.Hash($"{model.GetEnclosingSymbol(code.SpanStart, token)} {code}"));
        return operations
            .Select(operation => UsedBy(operation, owner))
            .OfType<string>()
            .Distinct()
            .Select(name => new SelfUse(name, hash.Value));
    }

    /// <summary>
    /// A hash of each piece of code, in a class or in what it inherits, that may use a member which the class's
    /// interfaces have.
    /// </summary>
    public static IEnumerable<string> BehindInterfaces(List<WatchedFile> files)
    {
        var uses = files
            .SelectMany(file => file.SelfUses.Select(use => (file.Tree, Use: use)))
            .ToLookup(found => found.Tree, found => found.Use);
        return from type in files.SelectMany(file => file.Types)
               where type is { IsReferenceType: true, AllInterfaces.IsEmpty: false }
               from part in ChangedTypes.Levels(type).SelectMany(level => level.DeclaringSyntaxReferences)
               from use in uses[part.SyntaxTree]
               where type.AllInterfaces.Any(contract => !contract.GetMembers(use.Member).IsEmpty)
               select use.Code;
    }

    private static string? UsedBy(IOperation operation, INamedTypeSymbol owner) => operation switch
    {
        IInvocationOperation { Instance: { } target } call when MayBeOwn(target, call.TargetMethod, owner) =>
            call.TargetMethod.Name,
        IMemberReferenceOperation { Instance: { } target } reference when MayBeOwn(target, reference.Member, owner) =>
            reference.Member.Name,
        IDynamicMemberReferenceOperation late when IsThis(late.Instance) => late.MemberName,
        _ => null,
    };

    // Any variable of a fitting type may hold `this`.
    private static bool MayBeOwn(IOperation target, ISymbol member, INamedTypeSymbol owner) =>
        !IsOfRazor(member)
        && (IsThis(target) || ChangedTypes.Levels(owner).Any(member.ContainingType.IsSame));

    // A view uses Layout and the rest of its interface all over its markup, and no container makes one.
    private static bool IsOfRazor(ISymbol member) =>
        member.ContainingAssembly?.Name == "Microsoft.AspNetCore.Mvc.Razor";

    private static bool IsThis(IOperation? value) => value is IConversionOperation conversion
        ? IsThis(conversion.Operand)
        : value is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance };
}
