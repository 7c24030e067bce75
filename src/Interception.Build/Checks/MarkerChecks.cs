using Mono.Cecil;

namespace Interception.Build;

/// <summary>Finds the markers of a module that cannot hold, whatever the container does.</summary>
internal sealed class MarkerChecks(Hierarchy hierarchy, Markers markers, WeavingPlan weaving)
{
    private readonly Obstacles _obstacles = new(hierarchy);
    private readonly Coverage _coverage = new(hierarchy, markers);
    private readonly HashSet<IMemberDefinition> _reported = [];
    private readonly List<Finding> _findings = [];

    public List<Finding> Run(ModuleDefinition module, List<TypeDefinition> markedClasses)
    {
        foreach (var type in module.GetTypes())
        {
            CheckOwnMarkers(type);
        }

        foreach (var type in module.GetTypes().Where(type => type.IsInterface && markers.On(type) is not null).Concat(markedClasses))
        {
            CheckCoveredMethods(type);
        }

        return _findings;
    }

    private Obstacle? ObstacleFor(MethodDefinition method) => _obstacles.For(method, weaving.Includes(method.DeclaringType));

    private void CheckOwnMarkers(TypeDefinition type)
    {
        if (type.IsAbstract && type.IsSealed && markers.On(type) is { } onStaticClass)
        {
            var obstacle = new Obstacle(ProblemIds.UnsupportedMember, "a static class cannot be intercepted", "Make it a class with instance methods");
            Report(type, type, onStaticClass, type, obstacle);
        }

        foreach (var method in type.Methods)
        {
            // The compiler repeats a parameter's attributes on members of its own, such as those of an extension block.
            if (markers.On(method) is not { } marker || type.IsSpecialName)
            {
                continue;
            }

            if (ObstacleFor(method) is { } obstacle)
            {
                Report(method, method, marker, method, obstacle);
            }
            else if (markers.On(method.MethodReturnType) is { } onResult)
            {
                var misplaced = new Obstacle(ProblemIds.UnsupportedMember, "a return value cannot be intercepted", "Put the marker on the method");
                Report(method, method, onResult, method, misplaced);
            }
        }

        CheckData(type.HasProperties ? type.Properties : [], "a property", "Put the marker on its get or set accessor");
        CheckData(type.HasEvents ? type.Events : [], "an event", "Put the marker on its add or remove accessor");
        CheckData(type.HasFields ? type.Fields : [], "a field", "Put the marker on a method");
    }

    private void CheckData(IEnumerable<IMemberDefinition> members, string kind, string fix)
    {
        foreach (var member in members)
        {
            if (markers.On(member) is { } marker)
            {
                Report(member, member, marker, member, new Obstacle(ProblemIds.UnsupportedMember, $"only methods can be intercepted, and this is {kind}", fix));
            }
        }
    }

    private void CheckCoveredMethods(TypeDefinition type)
    {
        foreach (var method in _coverage.MethodsOf(type, method => (!method.IsPrivate || method.HasOverrides) && ObstacleFor(method) is not null))
        {
            if (_coverage.Find(type, method) is not var (marker, owner))
            {
                continue;
            }

            // Another assembly's build has already warned of its own markers on its own methods.
            var isForeign = method.Module != type.Module;
            if (!isForeign || ((MemberReference)owner).Module == type.Module)
            {
                Report(method, isForeign ? type : method, marker, owner, ObstacleFor(method)!);
            }
        }
    }

    private void Report(IMemberDefinition member, IMemberDefinition place, TypeReference marker, IMemberDefinition owner, Obstacle obstacle)
    {
        if (_reported.Add(member) || place != member)
        {
            var (source, wayOut) = owner == member ? ("", "remove the marker") : ($" on {Names.Of(owner)}", "put [NoIntercept] on the method");
            _findings.Add(new Finding(
                obstacle.Id,
                $"{Names.Of(member)}: {Names.OfMarker(marker)}{source} cannot hold here: {obstacle.Cause}. {obstacle.Fix}, or {wayOut}.",
                place));
        }
    }
}
