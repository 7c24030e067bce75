namespace Interception.Frameworks.Tests;

/// <summary>A consumer's own mandatory marker, which is no <c>[UseGuard]</c>.</summary>
public sealed class PermittedAttribute : MarkerAttribute
{
    protected override void Configure(MarkerContext context)
    {
        context.IsMandatory = true;
        context.Use(new NotedAttribute());
    }
}
