using System.Reflection;
using System.Reflection.Emit;

namespace Interception;

/// <summary>
/// Emits the type that callers hold. It has the real class's attributes, and passes each intercepted call to a <see cref="RelayType"/>.
/// <code>
/// sealed class Orders : Shop.Orders               // forwarding: the class as an empty shell, or object, and all interfaces
/// {
///     Receiver receiver;                          // read as null until a container attaches the object
///
///     private int Add(int a, int b)               // overrides Shop.Orders.Add explicitly
///         => receiver is null ? base.Add(a, b) : ((IRelay)RelayEntry.NewFrame(receiver, 0)).Call(a, b);
///
///     static int Body0(object _, ArrayFrame frame) => base(frame.Receiver.Target).Add((int)frame.Values[0], (int)frame.Values[1]);
/// }
/// </code>
/// Because the overrides are private, reflection on the proxy type finds the original methods themselves. And because
/// the object is no Castle proxy, it can derive from one and be wrapped by one, both of which Castle refuses its own.
/// </summary>
internal sealed class ProxyEmitter(ProxyModule module, ProxyShape shape)
{
    private const BindingFlags Instance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
    private const string ReceiverField = "<receiver>";

    private readonly AttributeCopier _attributes = new(module);

    public ProxyType Emit()
    {
        var members = ProxyLayout.MembersOf(shape);
        foreach (var member in members)
        {
            Signatures.Open(member.Body, module);
            Signatures.Open(member.Original.Info, module);
        }

        var relays = Array.ConvertAll(shape.Slots, slot => RelayType.For(slot.Info, module));
        var builder = module.DefineClass(shape.RealType, shape.BaseType, InterfacesFor(members));
        var receiver = builder.DefineField(ReceiverField, typeof(Receiver), FieldAttributes.Private);
        receiver.SetCustomAttribute(new CustomAttributeBuilder(typeof(NonSerializedAttribute).GetConstructor(Type.EmptyTypes)!, []));
        var stubs = new StubEmitter(builder, module, shape, receiver, relays);
        members.ForEach(stubs.Define);
        foreach (var member in members.Where(member => member.Slot >= 0).DistinctBy(member => member.Slot))
        {
            BodyEmitter.Define(builder, module, shape, member);
        }

        new ConstructorEmitter(builder, module, shape, receiver).Define();
        CopyClassAttributes(builder);
        CopyProperties(builder, stubs.Visible);

        var type = builder.CreateType();
        MethodInfo[] bodies = [.. shape.Slots.Select((_, slot) => type.GetMethod(BodyEmitter.NameOf(slot), BindingFlags.Static | BindingFlags.NonPublic)!)];
        return new ProxyType(type, shape.RealType, type.GetField(ReceiverField, Instance)!, bodies, relays);
    }

    private Type[] InterfacesFor(List<ProxyMember> members) => shape.Kind == ProxyKind.Subclass
        ? [.. members.Select(member => member.Declaration.DeclaringType!).Where(type => type.IsInterface).Distinct()]
        : Array.FindAll(shape.RuntimeType.GetInterfaces(), contract => contract != CastleProxies.Mark);

    private void CopyClassAttributes(TypeBuilder builder)
    {
        if (shape.InheritsReal)
        {
            _attributes.CopyToSubclass(shape.RealType, builder.SetCustomAttribute);
        }
        else
        {
            _attributes.CopyAll(Types.Hierarchy(shape.RealType).TakeWhile(level => level != shape.BaseType), builder.SetCustomAttribute);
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
            if ((getter ?? setter) is null || (shape.InheritsReal && !isCovered) || (showsByInheritance && NamesTypeParameter(property)))
            {
                continue;
            }

            var indexes = Array.ConvertAll(property.GetIndexParameters(), parameter => parameter.ParameterType);
            var copy = builder.DefineProperty(property.Name, property.Attributes, CallingConventions.HasThis, property.PropertyType, indexes);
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

        MethodBuilder? Stub(MethodInfo? accessor) => accessor is null ? null : visible.GetValueOrDefault(MethodKey.Of(accessor));
    }

    // A copy hides the inherited property only if their signatures are spelled alike, and the copy's cannot say T.
    private static bool NamesTypeParameter(PropertyInfo property)
    {
        var written = (PropertyInfo)Types.Definition(property.DeclaringType!).GetMemberWithSameMetadataDefinitionAs(property);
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
