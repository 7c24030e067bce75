using System.Reflection;

namespace Interception;

/// <summary>Gathers what is written on a class and its methods, then runs the rules over it in order.</summary>
internal sealed class ClassMetadataBuilder
{
    private readonly Type _type;
    private readonly AttributeReader _reader;
    private readonly List<MetadataEntry> _written;
    private readonly List<MetadataEntry> _appended = [];
    private readonly List<Rule> _heldBack = [];
    private readonly List<MethodDraft> _methods = [];
    private readonly bool _hasInterfaceEntries;

    // A framework base class can bring hundreds of methods that nobody asks about, so they are read on demand.
    private readonly List<ClassMethod> _frameworkMethods = [];

    private ClassMetadataBuilder(Type type)
    {
        _type = type;
        _reader = new AttributeReader(type);
        _written = _reader.ReadClass();
        _hasInterfaceEntries = _written is [.., { Origin: MetadataOrigin.Interface }];
        foreach (var method in MethodScanner.Scan(type))
        {
            if (method.IsOnlyInherited && IsClaimedByInterface(method))
            {
                method.LeftOutBecause = null;
            }

            if (method.LeftOutBecause is not null && Framework.Owns(method.Info.DeclaringType!))
            {
                _frameworkMethods.Add(method);
            }
            else
            {
                _methods.Add(ReadMethod(_reader, method));
            }
        }
    }

    /// <param name="type">The real class.</param>
    /// <param name="rules">The container's rules.</param>
    /// <param name="isInfrastructure">Whether only a rule that names the class may append to it.</param>
    public static ClassMetadata Build(Type type, IReadOnlyList<Rule> rules, bool isInfrastructure)
    {
        var builder = new ClassMetadataBuilder(type);
        foreach (var rule in rules)
        {
            builder.Apply(rule, mayAppend: !isInfrastructure || rule.Includes(type));
        }

        return builder.Finish();
    }

    private ClassMetadata Finish()
    {
        var owner = ClassSoFar();
        var onDemand = _frameworkMethods.Select(method => ReadOnDemand(owner, method));
        var read = _methods.Select(method => MethodSoFar(owner, method));
        return new(owner, [.. read, .. onDemand], _reader.Problems, _heldBack, _reader.Unloaded);
    }

    private static MethodDraft ReadMethod(AttributeReader reader, ClassMethod method)
    {
        var entries = new List<MetadataEntry>();
        var parameters = new Metadata[method.Parameters.Length];
        for (var i = 0; i < parameters.Length; i++)
        {
            parameters[i] = ReadParameter(reader, method, method.Parameters[i], entries);
        }

        var returnValue = ReadParameter(reader, method, method.Info.ReturnParameter, entries);
        ReadAll(reader, method, null, entries);
        return new(method, entries, parameters, returnValue);
    }

    private static Metadata ReadParameter(
        AttributeReader reader, ClassMethod method, ParameterInfo parameter, List<MetadataEntry> scratch)
    {
        ReadAll(reader, method, parameter, scratch);
        var metadata = scratch.Count == 0 ? Metadata.Empty : new([.. scratch]);
        scratch.Clear();
        return metadata;
    }

    /// <summary>Reads each declaration of the method, or of one of its parameters.</summary>
    private static void ReadAll(
        AttributeReader reader, ClassMethod method, ParameterInfo? parameter, List<MetadataEntry> entries)
    {
        var level = parameter is null ? MetadataLevel.Method : MetadataLevel.Parameter;
        reader.Read((ICustomAttributeProvider?)parameter ?? method.Info, level, MetadataOrigin.Declared, entries);
        for (var i = 0; i < method.Overrides.Count; i++)
        {
            reader.Read(PlaceIn(method.Overrides[i]), level, MetadataOrigin.Inherited, entries);
        }

        for (var i = 0; i < method.Implements.Count; i++)
        {
            if (MethodKey.Of(method.Implements[i]) != MethodKey.Of(method.Info))
            {
                reader.Read(PlaceIn(method.Implements[i]), level, MetadataOrigin.Interface, entries);
            }
        }

        ICustomAttributeProvider PlaceIn(MethodInfo declaration) =>
            parameter is null ? declaration
            : parameter.Position < 0 ? declaration.ReturnParameter
            : declaration.GetParameters()[parameter.Position];
    }

    private bool IsClaimedByInterface(ClassMethod method) =>
        _hasInterfaceEntries
        && WrittenFor(method).Exists(entry => entry.Origin == MetadataOrigin.Interface && Covers(entry, method));

    // An interface's marker covers what the application declares, however it is implemented. Its guard covers what it
    // extends too.
    private bool Covers(MetadataEntry onInterface, ClassMethod method) =>
        onInterface.Attribute is IMarker
        && (method.Implements.Exists(declaration => !Framework.Owns(declaration.DeclaringType!))
            || Mandatory.IsOn(ReadOnDemand(ClassSoFar(), method), onInterface));

    private ScannedMethod ReadOnDemand(ScannedClass owner, ClassMethod method) =>
        new(owner, method, new Lazy<Metadata>(() => MetadataOf(ReadMethod(new AttributeReader(_type), method))));

    private void Apply(Rule rule, bool mayAppend)
    {
        var owner = ClassSoFar();
        if (!mayAppend)
        {
            if (rule.Level == MetadataLevel.Class && WouldMatch(rule, owner))
            {
                _heldBack.Add(rule);
            }
        }
        else if (rule.Level == MetadataLevel.Class)
        {
            _reader.Append(rule, owner, _type, _appended);
        }
        else
        {
            foreach (var method in _methods.Where(method => method.Method.LeftOutBecause is null))
            {
                _reader.Append(rule, MethodSoFar(owner, method), method.Method.Info, method.Appended);
            }
        }
    }

    // The answer only feeds a note in the plan, and the rule was not written with such a class in mind.
    private bool WouldMatch(Rule rule, ScannedClass owner) =>
        new AttributeReader(_type).Try(_type, "", () => rule.Matches(owner));

    private ScannedClass ClassSoFar() => new(_type, new Metadata([.. _written, .. _appended]));

    private ScannedMethod MethodSoFar(ScannedClass owner, MethodDraft draft) =>
        new(owner, draft.Method, new Lazy<Metadata>(MetadataOf(draft)));

    private Metadata MetadataOf(MethodDraft draft)
    {
        var fromClass = _hasInterfaceEntries ? WrittenFor(draft.Method) : _written;
        MetadataEntry[] nearestFirst = [.. draft.Written, .. fromClass, .. draft.Appended, .. _appended];
        return new(nearestFirst, draft.Parameters, draft.ReturnValue);
    }

    private List<MetadataEntry> WrittenFor(ClassMethod method) =>
        _written.FindAll(
            entry => entry.Origin != MetadataOrigin.Interface || BelongsTo(method, (Type)entry.WrittenOn!));

    private static bool BelongsTo(ClassMethod method, Type contract) =>
        method.Implements.Exists(declaration =>
            declaration.DeclaringType == contract || contract.GetInterfaces().Contains(declaration.DeclaringType));

    private sealed record MethodDraft(
        ClassMethod Method, List<MetadataEntry> Written, Metadata[] Parameters, Metadata ReturnValue)
    {
        public List<MetadataEntry> Appended { get; } = [];
    }
}
