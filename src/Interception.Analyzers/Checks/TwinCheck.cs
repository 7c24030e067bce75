using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace Interception.Analyzers;

/// <summary>
/// INT025 and INT036: a call hands a woven class to something that cannot cope with the constructors which weaving
/// adds. The configuration binder needs a single constructor, and <c>ActivatorUtilities.CreateFactory</c> a single one
/// that fits.
/// </summary>
internal sealed class TwinCheck(WovenClasses woven, ProjectSettings project)
{
    private const string Injection = "Microsoft.Extensions.DependencyInjection";

    private static readonly string[] Binders =
    [
        "ConfigurationBinder",
        "OptionsConfigurationServiceCollectionExtensions",
        "OptionsBuilderConfigurationExtensions",
    ];

    public void Check(OperationAnalysisContext context)
    {
        var call = (IInvocationOperation)context.Operation;
        var method = call.TargetMethod;
        if (!Library.IsFramework(method.ContainingAssembly) || !context.IsHandWritten())
        {
            return;
        }

        var makesFactory = method.Name == "CreateFactory" && method.ContainingType.Is(Injection, "ActivatorUtilities");
        var binds = Binders.Contains(method.ContainingType.Name) && !project.GeneratesBinder;
        var findings = makesFactory ? TypesGivenTo(call).Take(1).SelectMany(Ambiguous)
            : binds ? Unbindable(call)
            : [];
        foreach (var finding in findings)
        {
            context.ReportDiagnostic(finding.At(call.Syntax.GetLocation()));
        }
    }

    private static List<IMethodSymbol> ConstructorsOf(INamedTypeSymbol type) =>
    [
        .. type.InstanceConstructors.Where(constructor =>
            constructor.DeclaredAccessibility == Accessibility.Public && !IsTwin(constructor)),
    ];

    private static bool IsTwin(IMethodSymbol constructor) =>
        constructor.Parameters.LastOrDefault()?.Type.IsOurs("IInterceptionScope") == true;

    private static bool IsPreferred(IMethodSymbol constructor) =>
        constructor.Attribute(Injection, "ActivatorUtilitiesConstructorAttribute") is not null;

    private static bool TakesHttpClient(IMethodSymbol constructor) =>
        constructor.Parameters.Any(parameter => parameter.Type.Is("System.Net.Http", "HttpClient"));

    private static IEnumerable<ITypeSymbol> TypesGivenTo(IInvocationOperation call)
    {
        var named = call.Arguments.Select(argument => argument.Value).OfType<ITypeOfOperation>();
        return call.TargetMethod.TypeArguments.Concat(named.Select(typeOf => typeOf.TypeOperand));
    }

    // The binder constructs the type that it is asked for, and the parts of that or of an object that it is given to
    // fill.
    private static HashSet<ITypeSymbol> TypesMadeBy(IInvocationOperation call)
    {
        var filled = call.Arguments.Select(argument => argument.Value).OfType<IConversionOperation>()
            .Where(conversion => conversion.Type?.SpecialType == SpecialType.System_Object)
            .Select(conversion => conversion.Operand.Type);
        var pending = new Queue<ITypeSymbol>(TypesGivenTo(call).Concat(filled.SelectMany(PartsOf)));
        var found = new HashSet<ITypeSymbol>(Symbols.Comparer);
        while (pending.Count > 0)
        {
            var type = pending.Dequeue();
            foreach (var part in found.Add(type) ? PartsOf(type) : [])
            {
                pending.Enqueue(part);
            }
        }

        return found;
    }

    // Properties are read on the definition, so that a generic class cannot lead to ever new types.
    private static IEnumerable<ITypeSymbol> PartsOf(ITypeSymbol? type) => type switch
    {
        IArrayTypeSymbol array => [array.ElementType],
        INamedTypeSymbol named => named.TypeArguments.Concat(
            from level in named.OriginalDefinition.OwnLevels()
            from property in level.GetMembers().OfType<IPropertySymbol>()
            where property is { DeclaredAccessibility: Accessibility.Public, IsStatic: false }
            select property.Type),
        _ => [],
    };

    private IEnumerable<Finding> Ambiguous(ITypeSymbol given)
    {
        if (given is not INamedTypeSymbol type || ConstructorsOf(type) is not { Count: > 1 } constructors)
        {
            yield break;
        }

        // The build step marks the choice for a typed client, as its Twins class says.
        var hasChoice = constructors.Exists(IsPreferred) || constructors.Count(TakesHttpClient) == 1;
        if (!hasChoice && woven.HasTwins(type))
        {
            yield return new(
                ProblemIds.AmbiguousTwins,
                Names.Full(type),
                "It is woven and has several public constructors, so CreateFactory cannot choose one by its arguments.",
                "Put [ActivatorUtilitiesConstructor] on the one to call.")
            { IsWarning = true };
        }
    }

    private IEnumerable<Finding> Unbindable(IInvocationOperation call) =>
        from type in TypesMadeBy(call).OfType<INamedTypeSymbol>()
        where type is { TypeKind: TypeKind.Class, IsAbstract: false }
        where ConstructorsOf(type) is { Count: 1 } only && !only[0].Parameters.IsEmpty
        where woven.HasTwins(type)
        select new Finding(
            ProblemIds.TwinInTheWay,
            Names.Full(type),
            "It is woven, and so has a second constructor. "
            + "The configuration binder then throws, or leaves it out of a list in silence.",
            "Give it settable properties and no parameters, or move its markers to a service. "
            + "If it is woven only for a guard, you can set InterceptionWeaveGuards to false in its project instead.")
        { IsWarning = true };
}
