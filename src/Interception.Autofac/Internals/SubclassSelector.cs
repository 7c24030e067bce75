using System.Reflection;
using Autofac.Core;
using Autofac.Core.Activators.Reflection;

namespace Interception.Autofac;

/// <summary>
/// Changes the last <c>new</c> of an activator, and nothing else. As it builds a pipeline, Autofac shows the
/// constructor selector the binders that it will use, and this one gives each another way to construct. The choice
/// stays the original selector's.
/// </summary>
internal sealed class SubclassSelector : IConstructorSelectorWithEarlyBinding
{
    private readonly Func<ConstructorInfo, ConstructorInfo> _replace;
    private readonly ConstructorInfo[] _constructors;
    private readonly IConstructorSelector _original;

    private SubclassSelector(
        ReflectionActivator activator, Func<ConstructorInfo, ConstructorInfo> replace, object owner)
    {
        _replace = replace;
        _constructors = activator.ConstructorFinder.FindConstructors(activator.LimitType);
        _original = activator.ConstructorSelector;
        Owner = owner;
    }

    /// <summary>Who installed it.</summary>
    public object Owner { get; }

    /// <param name="activator">The activator, before a pipeline is built from it.</param>
    /// <param name="replace">
    /// Gives the constructor to call in place of a real one. It is asked at the first construction.
    /// </param>
    /// <param name="owner">Who installs it.</param>
    public static void Install(
        ReflectionActivator activator, Func<ConstructorInfo, ConstructorInfo> replace, object owner)
    {
        var selector = new SubclassSelector(activator, replace, owner);
        AutofacInternals.SetSelector(activator, selector);

        // Autofac asks no selector about a single constructor.
        if (selector._constructors is [var only])
        {
            FoundConstructors.Set(activator, [only, only]);
        }
    }

    /// <summary>The constructors and the selector that the application has given the activator.</summary>
    public static (ConstructorInfo[] Constructors, IConstructorSelector Selector) OriginalsOf(
        ReflectionActivator activator) =>
        activator.ConstructorSelector is SubclassSelector installed
            ? (installed._constructors, installed._original)
            : (WovenClass.WithoutTwins(activator.ConstructorFinder.FindConstructors(activator.LimitType)),
                activator.ConstructorSelector);

    public ConstructorBinder? SelectConstructorBinder(ConstructorBinder[] constructorBinders)
    {
        foreach (var binder in constructorBinders)
        {
            AutofacInternals.SetFactory(binder, CompiledAtFirstUse(binder.Constructor));
        }

        return _constructors.Length == 1
            ? constructorBinders[0]
            : (_original as IConstructorSelectorWithEarlyBinding)?.SelectConstructorBinder(constructorBinders);
    }

    public BoundConstructor SelectConstructorBinding(
        BoundConstructor[] constructorBindings, IEnumerable<Parameter> parameters) =>
        _original.SelectConstructorBinding(constructorBindings, parameters);

    private Func<object?[], object> CompiledAtFirstUse(ConstructorInfo real)
    {
        Func<object?[], object>? construct = null;
        return arguments =>
            (construct ??= AutofacInternals.FactoryOf(new ConstructorBinder(_replace(real))))(arguments);
    }
}
