using System.Reflection;
using Microsoft.AspNetCore.Mvc.ApplicationModels;

namespace Interception.AspNetCore;

/// <summary>
/// A controller's metadata for its routes. Rules leave some classes and methods alone, such as a framework's controller
/// or an action inherited from one. Whatever MVC makes an action can be called from outside, so here they apply to all.
/// </summary>
internal sealed class ControllerMetadata
{
    private readonly ClassMetadata _class;
    private readonly AttributeReader _reader;
    private readonly Dictionary<MethodKey, ScannedMethod> _methods;

    public ControllerMetadata(ControllerModel controller, ContainerSetup setup)
    {
        var type = controller.ControllerType.AsType();
        _reader = new AttributeReader(type);
        _class = Planner.IsInfrastructure(type)
            ? ClassMetadataBuilder.Build(type, setup.Options.Rules, isInfrastructure: false)
            : setup.Planner.MetadataOf(type);
        _methods = _class.Methods.ToDictionary(method => MethodKey.Of(method.Info));
        var methodRules = setup.Options.Rules.Where(rule => rule.Level == MetadataLevel.Method);
        var actions = controller.Actions.Select(action => Of(action.ActionMethod)!);
        foreach (var method in actions.Where(method => method.Method.LeftOutBecause is not null))
        {
            _methods[MethodKey.Of(method.Info)] = methodRules.Aggregate(method, Apply);
        }
    }

    public Metadata Class => _class.Class.Metadata;

    public IEnumerable<InterceptionProblem> Problems => _class.Problems.Concat(_reader.Problems);

    /// <summary>A method of the controller with its metadata. Null for a member of <see cref="object"/>.</summary>
    public ScannedMethod? Of(MethodInfo method) =>
        _methods.GetValueOrDefault(MethodKey.Of(method))
        ?? _class.Methods.FirstOrDefault(other =>
            other.Method.Overrides.Exists(overridden => MethodKey.Of(overridden) == MethodKey.Of(method)));

    private ScannedMethod Apply(ScannedMethod method, Rule rule)
    {
        var entries = method.Metadata.Entries.ToList();
        _reader.Append(rule, method, method.Info, entries);
        return new(
            method.Class,
            method.Method,
            new(new Metadata([.. entries], [.. method.Metadata.Parameters], method.Metadata.ReturnValue)));
    }
}
