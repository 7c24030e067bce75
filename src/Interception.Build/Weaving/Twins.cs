using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Interception.Build;

/// <summary>
/// Gives each public constructor of a woven class a twin: a copy that also takes the interception scope, and attaches
/// the object to it. Containers and <c>ActivatorUtilities</c> prefer the twin because it is longer.
/// <code>
/// public Orders(IClock clock, IInterceptionScope interception = null) : this(clock) =>
///     Weaving.Attach(this, interception);
/// </code>
/// Where constructors differ in length, each twin takes the scope several times, so that all twins are longer than all
/// written constructors. <c>Activator</c> and mocking libraries, given a null, would otherwise find that a written one
/// and a twin both fit.
/// <para>
/// A private twin, longer by one more, asks for the scope with <c>[FromKeyedServices]</c>, by which Microsoft's
/// container tells the object its key. Other containers fail on that attribute, so only the library's adapter shows
/// this twin, and only for a keyed service.
/// </para>
/// </summary>
internal sealed class Twins(TypeDefinition type, Imports imports)
{
    private const string Injection = "Microsoft.Extensions.DependencyInjection";
    private const string Preferred = "ActivatorUtilitiesConstructorAttribute";
    private const int NeverBrowsable = 1;

    // The attributes that a twin shares with its original. Any other, such as [JsonConstructor], singles out the
    // constructor that it is written on.
    private static readonly string[] SharedAttributes =
    [
        "SetsRequiredMembersAttribute",
        "NullableContextAttribute",
        "CompilerFeatureRequiredAttribute",
        "ObsoleteAttribute",
    ];

    private static readonly string[] ParamsAttributes = ["ParamArrayAttribute", "ParamCollectionAttribute"];

    private static readonly (string Assembly, string Namespace)[] JsonSerializers =
        [("System.Text.Json", "System.Text.Json.Serialization"), ("Newtonsoft.Json", "Newtonsoft.Json")];

    private readonly List<MethodDefinition> _originals = PublicConstructorsOf(type);

    /// <summary>
    /// The warning for a class that takes arguments, and whose twins <c>ActivatorUtilities.CreateFactory</c> cannot
    /// tell apart.
    /// </summary>
    public static Finding? FindAmbiguity(TypeDefinition type)
    {
        var constructors = PublicConstructorsOf(type);
        var needsArgument = constructors.SelectMany(constructor => constructor.Parameters).Any(IsNoService);
        if (constructors.Count < 2 || !needsArgument || PreferredConstructor(constructors) is not null)
        {
            return null;
        }

        return new Finding(
            ProblemIds.AmbiguousTwins,
            $"{Names.Of(type)} is woven and has several public constructors, so ActivatorUtilities.CreateFactory, "
            + "which [TypeFilter] uses, cannot choose one by its arguments. "
            + "Put [ActivatorUtilitiesConstructor] on the one that frameworks are to call.",
            type);
    }

    public void Add(bool hasData)
    {
        var chosen = PreferredConstructor(_originals);
        var ordered = InContainersOrder(_originals);
        var scopes = ordered.Length == 0 ? 0 : ordered.First().Parameters.Count - ordered.Last().Parameters.Count + 1;
        foreach (var original in ordered)
        {
            if (AddTwin(original, scopes) is { } twin && original == chosen)
            {
                MarkAsPreferred(original, twin);
            }
        }

        var fromOwnKey = imports.Attribute($"{Injection}.Abstractions", $"{Injection}.FromKeyedServicesAttribute");
        if (fromOwnKey is not null)
        {
            foreach (var twin in ordered.Select(original => AddTwin(original, scopes + 1)).OfType<MethodDefinition>())
            {
                twin.IsPrivate = true;
                twin.Parameters.Last().CustomAttributes.Add(fromOwnKey);
            }
        }

        if (hasData && _originals.Count == 1 && _originals[0].HasParameters)
        {
            KeepForSerializers(_originals[0]);
        }
    }

    private static bool IsNoService(ParameterDefinition parameter) =>
        !parameter.IsOptional
        && (parameter.ParameterType.IsValueType || parameter.ParameterType.MetadataType == MetadataType.String);

    private static List<MethodDefinition> PublicConstructorsOf(TypeDefinition type) =>
        type.IsAbstract ? [] : [.. type.Methods.Where(CanHaveTwin)];

    private static bool CanHaveTwin(MethodDefinition method) =>
        method is { IsConstructor: true, IsPublic: true, CallingConvention: not MethodCallingConvention.VarArg };

    // Microsoft's container sorts constructors by length like this, and of equally long ones that take the same
    // services it uses the first. The sort is unstable for three constructors, but stable for the six that there are
    // with twins. So the twins are added in the order that the container would have given the originals.
    private static MethodDefinition[] InContainersOrder(List<MethodDefinition> constructors)
    {
        var sorted = constructors.ToArray();
        Array.Sort(sorted, (one, other) => other.Parameters.Count.CompareTo(one.Parameters.Count));
        return sorted;
    }

    // The constructor whose twin gets [ActivatorUtilitiesConstructor]. CreateFactory needs exactly one constructor that
    // fits its arguments, and a twin fits whenever its original does. The step knows which is meant only if one is
    // marked, if there is only one, or for a typed client, which is given an HttpClient.
    private static MethodDefinition? PreferredConstructor(List<MethodDefinition> constructors)
    {
        var ofTypedClient = constructors.FindAll(constructor =>
            constructor.Parameters.Any(parameter => parameter.ParameterType.Is("System.Net.Http", "HttpClient")));
        return constructors.Find(constructor => constructor.Has(Injection, Preferred))
            ?? (constructors.Count == 1 ? constructors[0] : null)
            ?? (ofTypedClient.Count == 1 ? ofTypedClient[0] : null);
    }

    private static ParameterDefinition CopyOf(ParameterDefinition parameter)
    {
        // The copy keeps its default value, which containers go by, but loses the Optional flag, which compilers go by.
        // So a call that leaves an argument out fits the original alone.
        const ParameterAttributes Dropped = ParameterAttributes.Optional | ParameterAttributes.HasFieldMarshal;
        var copy = new ParameterDefinition(parameter.Name, parameter.Attributes & ~Dropped, parameter.ParameterType);
        if (parameter.HasConstant)
        {
            copy.Constant = parameter.Constant;
        }

        // It is no longer the last parameter, so it cannot be `params`.
        var kept = parameter.CustomAttributes.Where(found => !ParamsAttributes.Contains(found.AttributeType.Name));
        foreach (var attribute in kept)
        {
            copy.CustomAttributes.Add(attribute);
        }

        return copy;
    }

    private static IEnumerable<string> SignatureOf(MethodDefinition method) =>
        method.Parameters.Select(parameter => parameter.ParameterType.FullName);

    // The scope parameter has a default value but not the Optional flag. Mappers and Lamar would go by the flag, and
    // pass null as a container without interception does.
    private ParameterDefinition ScopeParameter(MethodDefinition original, int number)
    {
        var name = number == 0 ? "interception" : $"interception{number}";
        var isTaken = original.Parameters.Any(parameter => parameter.Name == name);
        return new(isTaken ? $"<{name}>" : name, ParameterAttributes.HasDefault, imports.Scope) { Constant = null };
    }

    // Null if the class has a constructor of that signature already.
    private MethodDefinition? AddTwin(MethodDefinition original, int scopes)
    {
        var attributes = original.Attributes & ~MethodAttributes.HasSecurity;
        var twin = new MethodDefinition(original.Name, attributes, original.ReturnType);
        var scopeParameters = Enumerable.Range(0, scopes).Select(number => ScopeParameter(original, number));
        foreach (var parameter in original.Parameters.Select(CopyOf).Concat(scopeParameters))
        {
            twin.Parameters.Add(parameter);
        }

        if (type.Methods.Any(other => other.IsConstructor && SignatureOf(other).SequenceEqual(SignatureOf(twin))))
        {
            return null;
        }

        var shared = original.CustomAttributes.Where(found => SharedAttributes.Contains(found.AttributeType.Name));
        foreach (var attribute in shared.Concat(HidingAttributes()))
        {
            twin.CustomAttributes.Add(attribute);
        }

        type.Methods.Add(twin);
        var il = twin.Body.GetILProcessor();
        il.Emit(OpCodes.Ldarg_0);
        foreach (var parameter in twin.Parameters.Take(original.Parameters.Count))
        {
            il.Emit(OpCodes.Ldarg, parameter);
        }

        il.Emit(OpCodes.Call, TypeArguments.MethodOf(TypeArguments.Self(type), original));
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Ldarg, twin.Parameters.Last());
        il.Emit(OpCodes.Call, imports.Weaving("Attach"));
        il.Emit(OpCodes.Ret);
        return twin;
    }

    // A package has no reference assembly, so there the compiler sees the twin. C# and Visual Basic pass over a member
    // that requires a feature which they do not know, and then need no reference to the library for its parameter.
    private CustomAttribute[] HidingAttributes() =>
    [
        imports.RuntimeAttribute(
            $"{CecilExtensions.CompilerServices}.CompilerFeatureRequiredAttribute",
            "InterceptionTwin"),
        imports.RuntimeAttribute("System.ComponentModel.EditorBrowsableAttribute", NeverBrowsable),
        imports.RuntimeAttribute("System.Diagnostics.StackTraceHiddenAttribute"),
        imports.CompilerGenerated(),
    ];

    private void MarkAsPreferred(MethodDefinition original, MethodDefinition twin)
    {
        var written = original.CustomAttributes.FirstOrDefault(found => found.AttributeType.Is(Injection, Preferred));
        original.CustomAttributes.Remove(written);
        if ((written ?? imports.Attribute($"{Injection}.Abstractions", $"{Injection}.{Preferred}")) is { } preferred)
        {
            twin.CustomAttributes.Add(preferred);
        }
    }

    // A serializer takes a constructor with parameters only if it is the only one, or is marked.
    private void KeepForSerializers(MethodDefinition only)
    {
        const string Marker = "JsonConstructorAttribute";
        foreach (var (assembly, space) in JsonSerializers)
        {
            var hasChosen = type.Methods.Any(method => method.IsConstructor && method.Has(space, Marker));
            if (!hasChosen && imports.Attribute(assembly, $"{space}.{Marker}") is { } marker)
            {
                only.CustomAttributes.Add(marker);
            }
        }
    }
}
