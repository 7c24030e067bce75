using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Interception.Analyzers;

/// <summary>Follows a new object a short way, to see whether it goes to a container.</summary>
internal static class Registrations
{
    private const string Microsofts = "Microsoft.Extensions.DependencyInjection";

    /// <summary>
    /// Whether a container receives the new object: it is made inside a registration, or a registration in the same
    /// class names the variable that holds it or the method that returns it.
    /// </summary>
    public static bool Receive(IOperation creation, ISymbol member) =>
        UsesOf(creation, member).Any(use => IsInRegistration(use, creation.SemanticModel!));

    /// <summary>
    /// The creation itself, and each place in the same class that names a variable or a method which has the object.
    /// </summary>
    public static IEnumerable<SyntaxNode> UsesOf(IOperation creation, ISymbol member)
    {
        var scope = creation.Syntax.Ancestors().First(node => node is TypeDeclarationSyntax or CompilationUnitSyntax);
        var names =
            from holder in HoldersOf(creation, member)
            from name in scope.DescendantNodes().OfType<SimpleNameSyntax>()
            where name.Identifier.ValueText == holder.Name
            where creation.SemanticModel!.GetSymbolInfo(name).Symbol.IsSame(holder)
            select (SyntaxNode)name;
        return names.Prepend(creation.Syntax);
    }

    /// <summary>Whether code outside the class gets the object, and so may register it.</summary>
    public static bool MayReceiveElsewhere(IOperation creation, ISymbol member) =>
        HoldersOf(creation, member)
            .Any(holder => holder.DeclaredAccessibility is not (Accessibility.Private or Accessibility.NotApplicable))
        || IsResultOfFactoryArgument(creation);

    // An application may register through a method of its own, as in `Add(() => new Bank())`.
    private static bool IsResultOfFactoryArgument(IOperation creation) =>
        creation.Ancestors().FirstOrDefault(outer => outer is not IConversionOperation) is IReturnOperation
        && creation.Ancestors().OfType<IAnonymousFunctionOperation>().FirstOrDefault() is { } lambda
        && lambda.Parent?.Parent is IArgumentOperation argument
        && !Library.IsFramework(argument.Parameter?.ContainingAssembly);

    private static IEnumerable<ISymbol> HoldersOf(IOperation value, ISymbol member)
    {
        var holder = HolderOf(value, member);
        var further = holder is ILocalSymbol local ? value.UsesOfLocal(local) : [];
        return further.Select(use => HolderOf(use, member)).Prepend(holder).OfType<ISymbol>();
    }

    private static ISymbol? HolderOf(IOperation value, ISymbol member) => value.Parent switch
    {
        IConversionOperation or IConditionalOperation or ICoalesceOperation or IDelegateCreationOperation =>
            HolderOf(value.Parent, member),
        ISwitchExpressionArmOperation or ISwitchExpressionOperation => HolderOf(value.Parent, member),
        IVariableInitializerOperation { Parent: IVariableDeclaratorOperation variable } => variable.Symbol,
        IFieldInitializerOperation or IPropertyInitializerOperation => member,
        IAssignmentOperation { Target: ILocalReferenceOperation target } => target.Local,
        IAssignmentOperation { Target: IMemberReferenceOperation target } => target.Member,
        IReturnOperation => value.EnclosingFunction() switch
        {
            ILocalFunctionOperation function => function.Symbol,
            { } lambda => HolderOf(lambda, member),
            null => (member as IMethodSymbol)?.AssociatedSymbol ?? member,
        },
        _ => null,
    };

    private static bool IsInRegistration(SyntaxNode node, SemanticModel model) =>
        node.Ancestors().OfType<ArgumentListSyntax>()
            .Any(arguments => model.GetSymbolInfo(arguments.Parent!).Symbol is IMethodSymbol call && Registers(call));

    private static bool Registers(IMethodSymbol call) =>
        call.ContainingType.IsOurs("Proxy")
        || IsRegistry(call.ReceiverType)
        || call.Parameters.Any(parameter => IsRegistry(parameter.Type))
        || (call.Namespace() == Microsofts && call.ContainingType.Name == "ServiceDescriptor")
        || (call.Namespace() == Microsofts && call.Name.StartsWith("Add", StringComparison.Ordinal))
        || call.ReturnType.IsOrImplements("Autofac.Builder", "IRegistrationBuilder");

    private static bool IsRegistry(ITypeSymbol? type) =>
        type.Is("Autofac", "ContainerBuilder") || type.IsOrImplements(Microsofts, "IServiceCollection");
}
