using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception.Architecture.Tests;

/// <summary>
/// An application layer references these packages, so they must bring no container and no web framework into it.
/// </summary>
public class ThinPackageTests
{
    [Theory]
    [InlineData("Interception.Authorization", "Microsoft.AspNetCore.Authorization", "Microsoft.AspNetCore.Metadata")]
    [InlineData("Interception.FluentValidation", "FluentValidation")]
    public void The_package_uses_only_the_public_core_and_the_library_that_it_wraps(string name, params string[] wrapped)
    {
        var references = Assembly.Load(name).GetReferencedAssemblies()
            .Select(reference => reference.Name)
            .Where(reference => !reference.StartsWith("System.", StringComparison.Ordinal));
        var friends = typeof(IGuard).Assembly.GetCustomAttributes<InternalsVisibleToAttribute>();

        string[] allowed = ["Interception", "Microsoft.Extensions.DependencyInjection.Abstractions", .. wrapped];
        Assert.Equal(allowed.Order(), references.Order());
        Assert.DoesNotContain(name, friends.Select(friend => friend.AssemblyName));
    }
}
