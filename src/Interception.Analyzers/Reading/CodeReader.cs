using System.Collections.Concurrent;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Interception.Analyzers;

/// <summary>
/// Reads code for what no declaration shows: from the source where the compiler has it, and otherwise from the
/// assembly's file.
/// </summary>
internal sealed class CodeReader(Compilation compilation, ProjectSettings project)
{
    private readonly ConcurrentDictionary<INamedTypeSymbol, TypeCode> _read = new(Symbols.Comparer);
    private readonly ConcurrentDictionary<INamedTypeSymbol, string[]> _asyncMethods = new(Symbols.Comparer);

    public static bool HasNoCode(IAssemblySymbol assembly) =>
        assembly.Attribute(Symbols.CompilerServices, "ReferenceAssemblyAttribute") is not null;

    /// <summary>
    /// Whether the method is <c>async void</c> although its reference assembly does not show that. All its overloads
    /// have to be async.
    /// </summary>
    public bool IsAsyncVoidUnseen(IMethodSymbol method) =>
        method.ReturnsVoid
        && !method.IsInSource()
        && _asyncMethods.GetOrAdd(method.ContainingType.OriginalDefinition, ReadAsyncMethods).Contains(method.Name);

    /// <summary>
    /// Whether the build step has woven a class of another assembly. Its reference assembly does not show that.
    /// </summary>
    public bool IsWovenInFile(INamedTypeSymbol type)
    {
        using var file = Open(type.ContainingAssembly);
        return file?.MethodsOf($"{AssemblyFile.NameOf(type)}+{WovenNames.Table}").Any() == true;
    }

    public TypeCode Read(INamedTypeSymbol type) => _read.GetOrAdd(type.OriginalDefinition, ReadAnew);

    /// <summary>
    /// The compilation that has the assembly's source. An editor has one for each referenced project too.
    /// </summary>
    public Compilation? SourceOf(IAssemblySymbol assembly) =>
        assembly.IsSame(compilation.Assembly)
            ? compilation
            : (compilation.GetMetadataReference(assembly) as CompilationReference)?.Compilation;

    /// <summary>Opens the file with the assembly's code. Null if there is none to read.</summary>
    public AssemblyFile? Open(IAssemblySymbol assembly)
    {
        var reference = compilation.GetMetadataReference(assembly) as PortableExecutableReference;
        var path = HasNoCode(assembly) ? project.OutputOf(assembly.Name) : reference?.FilePath;
        return path is null ? null : AssemblyFile.TryOpen(path);
    }

    private static TypeCode ReadSource(INamedTypeSymbol type, Compilation source)
    {
        var code = new TypeCode { HasConditions = false };
        var declarations = type.DeclaringSyntaxReferences.Where(part => source.ContainsSyntaxTree(part.SyntaxTree));
        foreach (var declaration in declarations)
        {
            var model = source.GetSemanticModel(declaration.SyntaxTree);
            var bodies = declaration.GetSyntax()
                .DescendantNodes(node => !IsBody(node) && node is not AttributeListSyntax)
                .Where(IsBody);
            foreach (var operation in bodies.SelectMany(body => model.GetOperation(body)?.DescendantsAndSelf() ?? []))
            {
                Note(operation, code);
            }
        }

        return code;
    }

    private static bool IsBody(SyntaxNode node) =>
        node is BlockSyntax or ArrowExpressionClauseSyntax or EqualsValueClauseSyntax;

    private static void Note(IOperation operation, TypeCode code)
    {
        var called = operation switch
        {
            IInvocationOperation call => call.TargetMethod,
            IObjectCreationOperation creation => creation.Constructor,
            IMethodReferenceOperation group => group.Method,
            IAssignmentOperation { Target: IPropertyReferenceOperation target } => target.Property.SetMethod,
            _ => null,
        };
        if (called is not null)
        {
            code.Calls.Add((called.ContainingType, called.Name));
            if (called.Parameters.Any(parameter => parameter.Type.IsOurs("MarkerContext"))
                || called.ContainingType.IsExtension)
            {
                code.Helpers.Add(called.ContainingType);
            }
        }

        var setsByValue = called?.Name == "set_IsMandatory"
            && operation is not ISimpleAssignmentOperation { Value.ConstantValue.Value: true };
        code.HasConditions |= setsByValue
            || operation is IConditionalOperation or ISwitchOperation or ISwitchExpressionOperation or ILoopOperation;
    }

    private string[] ReadAsyncMethods(INamedTypeSymbol type)
    {
        using var file = HasNoCode(type.ContainingAssembly) ? Open(type.ContainingAssembly) : null;
        var overloads = (file?.MethodsOf(AssemblyFile.NameOf(type)) ?? []).GroupBy(method => method.Name);
        return [.. overloads.Where(methods => methods.All(method => method.IsAsync)).Select(methods => methods.Key)];
    }

    private TypeCode ReadAnew(INamedTypeSymbol type)
    {
        if (SourceOf(type.ContainingAssembly) is { } source)
        {
            return ReadSource(type, source);
        }

        var code = new TypeCode();
        using var file = Open(type.ContainingAssembly);
        foreach (var (owner, member) in file?.CallsOf(AssemblyFile.NameOf(type)) ?? [])
        {
            var called = type.ContainingAssembly.GetTypeByMetadataName(owner)
                ?? compilation.GetTypeByMetadataName(owner);
            if (called is not null)
            {
                code.Calls.Add((called, member));
                code.Helpers.Add(called);
            }
        }

        return code;
    }
}
