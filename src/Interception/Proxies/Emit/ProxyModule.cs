using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;
using Castle.DynamicProxy;

namespace Interception;

/// <summary>A dynamic module that Castle and the emitters share, used by one thread at a time.</summary>
internal sealed class ProxyModule
{
    // A module gets slower with each type in it, and a new one has a cost of its own.
    private const int Capacity = 8;

    private static readonly ConcurrentQueue<ProxyModule> Idle = new();
    private static readonly ConstructorInfo IgnoresAccessChecks =
        typeof(IgnoresAccessChecksToAttribute).GetConstructors()[0];
    private static readonly AssemblyLoadContext Home = ContextOf(typeof(ProxyModule));

    private static int _count;

    private readonly Lock _lock = new();
    private readonly ModuleBuilder _module;
    private readonly DefaultProxyBuilder _castle;
    private readonly HashSet<Assembly> _opened = [];
    private readonly HashSet<string> _names = [];
    private int _interfaces;

    private ProxyModule(AssemblyLoadContext context)
    {
        // Modules use one another's relays, so each needs a name of its own.
        var name = $"{nameof(Interception)}.Proxies.{Interlocked.Increment(ref _count)}";
        var scope = new ModuleScope(
            savePhysicalAssembly: false, disableSignedModule: true, name, $"{name}.dll", name, $"{name}.dll");
        using (context.EnterContextualReflection())
        {
            _module = CastleInternals.ModuleOf(scope);
        }

        IsAtHome = context == Home;
        _castle = new DefaultProxyBuilder(scope);
        Open(typeof(Receiver));
    }

    /// <summary>Whether the module lives as long as the library does.</summary>
    public bool IsAtHome { get; }

    /// <summary>Lends a module that suits the shape to <paramref name="emit"/>.</summary>
    public static ProxyType Use(ProxyShape shape, Func<ProxyModule, ProxyType> emit)
    {
        // A module binds each assembly name once, so it serves one load context. And the runtime can fail to load types
        // with constrained generic methods from one module at the same time.
        var foreign = Parts(shape.RealType)
            .Select(ContextOf)
            .Where(context => context != Home && context != AssemblyLoadContext.Default)
            .MaxBy(context => context.IsCollectible);
        if (foreign is not null || HasConstrainedGenericMethod(shape.RealType))
        {
            return emit(new ProxyModule(foreign ?? Home));
        }

        var module = Idle.TryDequeue(out var idle) && !idle._names.Contains(OutermostNameOf(shape.RealType))
            ? idle
            : new ProxyModule(Home);
        ProxyType generated;
        lock (module._lock)
        {
            generated = emit(module);
        }

        if (module._names.Count < Capacity)
        {
            Idle.Enqueue(module);
        }

        return generated;
    }

    /// <summary>Lets Castle add to the module, at any later time.</summary>
    public Type WithCastle(Func<IProxyBuilder, Type> generate)
    {
        lock (_lock)
        {
            return generate(_castle);
        }
    }

    /// <summary>
    /// Defines a class with the real one's full name, so that logs, messages and <c>ToString()</c> read as before. A
    /// nested class gets empty namesakes of the classes around it.
    /// </summary>
    public TypeBuilder DefineClass(Type real, Type baseType, Type[] interfaces)
    {
        _names.Add(OutermostNameOf(real));
        Array.ForEach([real, .. Types.Hierarchy(baseType), .. interfaces], Open);
        return DefineNamesake(real, TypeAttributes.Sealed | TypeAttributes.BeforeFieldInit, baseType, interfaces);
    }

    public TypeBuilder DefineInterface() =>
        _module.DefineType(
            $"Interception.Relays.IRelay{_interfaces++}",
            TypeAttributes.Public | TypeAttributes.Interface | TypeAttributes.Abstract);

    /// <summary>
    /// Lets the module's code use the type and its non-public members, with no help from the type's assembly.
    /// </summary>
    public void Open(Type type)
    {
        foreach (var assembly in Parts(type).Select(part => part.Assembly).Where(_opened.Add))
        {
            var attribute = new CustomAttributeBuilder(IgnoresAccessChecks, [assembly.GetName().Name]);
            ((AssemblyBuilder)_module.Assembly).SetCustomAttribute(attribute);
        }
    }

    private static string OutermostNameOf(Type real) =>
        real.DeclaringType is { } outer ? OutermostNameOf(outer)
        : real.Namespace is { } space ? $"{space}.{real.Name}"
        : real.Name;

    private static IEnumerable<Type> Parts(Type type) =>
        type.HasElementType ? Parts(type.GetElementType()!) : type.GenericTypeArguments.SelectMany(Parts).Prepend(type);

    private static AssemblyLoadContext ContextOf(Type type) =>
        AssemblyLoadContext.GetLoadContext(type.Assembly) ?? AssemblyLoadContext.Default;

    private static bool HasConstrainedGenericMethod(Type type) =>
        type.GetMethods(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
            .Where(method => method.IsVirtual)
            .SelectMany(method => method.GetGenericArguments())
            .Any(parameter => parameter.GetGenericParameterConstraints().Length > 0);

    private TypeBuilder DefineNamesake(Type real, TypeAttributes attributes, Type baseType, Type[] interfaces)
    {
        if (real.DeclaringType is not { } outer)
        {
            return _module.DefineType(OutermostNameOf(real), attributes | TypeAttributes.Public, baseType, interfaces);
        }

        var enclosing = DefineNamesake(outer, TypeAttributes.Abstract | TypeAttributes.Sealed, typeof(object), []);
        var nested = enclosing.DefineNestedType(
            real.Name, attributes | TypeAttributes.NestedPublic, baseType, interfaces);
        enclosing.CreateType();
        return nested;
    }
}
