using System.Reflection;
using System.Reflection.Emit;

namespace Interception;

/// <summary>
/// Emits the type that callers hold. It has the real class's attributes, and passes each intercepted call to a
/// <see cref="RelayType"/>. The chain ends in a static method of the type, which unpacks the arguments and calls the
/// real method:
/// <code>
/// static int Body0(object _, ArrayFrame frame)
///     => frame.Receiver.Target.Add((int)frame.Values[0], (int)frame.Values[1]);
/// </code>
/// The object is no Castle proxy, so it can derive from one and be wrapped by one, both of which Castle refuses its
/// own. <see cref="SubclassEmitter"/> and <see cref="ForwardingEmitter"/> each begin with a sketch of the rest.
/// </summary>
internal abstract class ProxyEmitter(ProxyModule module, ProxyShape shape)
{
    private const BindingFlags Instance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
    private const string ReceiverField = "<receiver>";

    private readonly AttributeCopier _attributes = new(module);

    protected ProxyShape Shape => shape;

    /// <summary>
    /// How the end of a chain calls the real method: past the proxy's override, or virtually on another object.
    /// </summary>
    protected abstract OpCode CallOfRealMethod { get; }

    public static ProxyEmitter For(ProxyModule module, ProxyShape shape) =>
        shape.Forwards ? new ForwardingEmitter(module, shape) : new SubclassEmitter(module, shape);

    public ProxyType Emit()
    {
        var members = ListMembers().ToList();
        foreach (var member in members)
        {
            Signatures.Open(member.Body, module);
            Signatures.Open(member.Original.Info, module);
        }

        var relays = Array.ConvertAll(shape.Intercepted, method => RelayType.For(method.Info, module));
        var builder = module.DefineClass(shape.RealType, shape.BaseType, InterfacesFor(members));
        var receiver = builder.DefineField(ReceiverField, typeof(Receiver), FieldAttributes.Private);
        var notSerialized = typeof(NonSerializedAttribute).GetConstructor(Type.EmptyTypes)!;
        receiver.SetCustomAttribute(new CustomAttributeBuilder(notSerialized, []));
        var stubs = new StubEmitter(builder, module, receiver, relays);
        foreach (var member in members)
        {
            var il = stubs.Declare(member, HasToBeVisible(member));
            EmitMethod(il, member, stubs);
            il.Emit(OpCodes.Ret);
        }

        foreach (var member in members.Where(member => member.IsIntercepted).DistinctBy(member => member.Index))
        {
            BodyEmitter.Define(builder, module, member, CallOfRealMethod);
        }

        DefineConstructors(new(builder, module, shape), receiver);
        CopyClassAttributes(builder);
        CopyProperties(builder, stubs.Visible);

        var type = builder.CreateType();
        var bodies = shape.Intercepted.Select((_, index) =>
            type.GetMethod(BodyEmitter.NameOf(index), MethodScanner.Declared)!);
        return new ProxyType(type, shape.RealType, type.GetField(ReceiverField, Instance)!, [.. bodies], relays);
    }

    /// <summary>The methods that the type has to override.</summary>
    protected abstract IEnumerable<ProxyMember> ListMembers();

    /// <summary>The interfaces that the type has to list.</summary>
    protected abstract Type[] InterfacesFor(List<ProxyMember> members);

    /// <summary>Emits an override's code, up to where its result is on the stack.</summary>
    protected abstract void EmitMethod(ILGenerator il, ProxyMember member, StubEmitter stubs);

    protected abstract void DefineConstructors(ConstructorEmitter constructors, FieldInfo receiver);

    /// <summary>
    /// Whether the override, if it were public, would also become the implementation of an interface's other method.
    /// </summary>
    protected virtual bool WouldImplementAnother(ProxyMember member) => false;

    /// <summary>The method that the object's own type has for a virtual method or an interface's.</summary>
    protected MethodInfo ImplementationOf(MethodInfo declaration)
    {
        if (!declaration.DeclaringType!.IsInterface)
        {
            return shape.RuntimeType.GetMethods(Instance)
                .First(method => MethodKey.OfSlot(method) == MethodKey.OfSlot(declaration));
        }

        var map = shape.RuntimeType.GetInterfaceMap(declaration.DeclaringType);
        var index = Array.FindIndex(map.InterfaceMethods, method => method.MetadataToken == declaration.MetadataToken);
        return map.TargetMethods[index];
    }

    private bool HasToBeVisible(ProxyMember member)
    {
        var original = member.Original.Info;
        if (!original.IsPublic || original.DeclaringType!.IsInterface || original.DeclaringType == typeof(object))
        {
            return false;
        }

        // Reflection takes a property's accessors from the last override, and a private one would hide the property.
        var overridesAccessor = member.Declaration is { IsSpecialName: true, DeclaringType.IsInterface: false };
        return !shape.InheritsReal || (overridesAccessor && !WouldImplementAnother(member));
    }

    private void CopyClassAttributes(TypeBuilder builder)
    {
        if (shape.InheritsReal)
        {
            _attributes.CopyToSubclass(shape.RealType, builder.SetCustomAttribute);
        }
        else
        {
            var levels = Types.Hierarchy(shape.RealType).TakeWhile(level => level != shape.BaseType);
            _attributes.CopyAll(levels, builder.SetCustomAttribute);
        }
    }

    private void CopyProperties(TypeBuilder builder, Dictionary<MethodKey, MethodBuilder> visible)
    {
        if (visible.Count == 0)
        {
            return;
        }

        foreach (var property in shape.RealType.GetProperties(BindingFlags.Instance | BindingFlags.Public))
        {
            var getter = Stub(property.GetMethod);
            var setter = Stub(property.SetMethod);
            var isCovered = Array.TrueForAll(property.GetAccessors(), accessor => Stub(accessor) is not null);
            var showsByInheritance = property.DeclaringType!.IsAssignableFrom(shape.BaseType);
            var wouldHideBadly = (shape.InheritsReal && !isCovered)
                || (showsByInheritance && NamesTypeParameter(property));
            if ((getter ?? setter) is null || wouldHideBadly)
            {
                continue;
            }

            var indexes = Array.ConvertAll(property.GetIndexParameters(), parameter => parameter.ParameterType);
            var copy = builder.DefineProperty(
                property.Name, property.Attributes, CallingConventions.HasThis, property.PropertyType, indexes);
            _attributes.CopyAll(DeclarationsOf(property), copy.SetCustomAttribute);
            if (getter is not null)
            {
                copy.SetGetMethod(getter);
            }

            if (setter is not null)
            {
                copy.SetSetMethod(setter);
            }
        }

        MethodBuilder? Stub(MethodInfo? accessor) =>
            accessor is null ? null : visible.GetValueOrDefault(MethodKey.Of(accessor));
    }

    // A copy hides the inherited property only if their signatures are spelled alike, and the copy's cannot say T.
    private static bool NamesTypeParameter(PropertyInfo property)
    {
        var definition = Types.Definition(property.DeclaringType!);
        var written = (PropertyInfo)definition.GetMemberWithSameMetadataDefinitionAs(property);
        return written.PropertyType.ContainsGenericParameters
            || Array.Exists(written.GetIndexParameters(), index => index.ParameterType.ContainsGenericParameters);
    }

    private static IEnumerable<PropertyInfo> DeclarationsOf(PropertyInfo property)
    {
        var slots = property.GetAccessors(nonPublic: true).Select(MethodKey.OfSlot).ToList();
        return Types.Hierarchy(property.DeclaringType!)
            .SelectMany(level => level.GetProperties(MethodScanner.Declared))
            .Where(candidate => candidate.GetAccessors(nonPublic: true).Select(MethodKey.OfSlot).Any(slots.Contains));
    }
}
