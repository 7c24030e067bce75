using System.ComponentModel.DataAnnotations;
using Interception;

[assembly: Interceptable("Shop.Billing.*Service")]

namespace Shop.Billing;

/// <summary>The manual's samples of guards and pipes, compiled as a user's code is: with the build step on.</summary>
public class GuardAndPipeSamples
{
    [Fact]
    public void A_guard_reads_the_methods_value_before_the_classs_and_has_its_own_scopes_services()
    {
        using var container = Containers.Build(builder => builder.RegisterTypes(typeof(Invoices), typeof(CurrentUser)).InstancePerLifetimeScope());
        using var clerk = container.BeginLifetimeScope();
        using var admin = container.BeginLifetimeScope();
        clerk.Resolve<CurrentUser>().Roles = ["clerk"];
        admin.Resolve<CurrentUser>().Roles = ["admin"];

        Assert.Equal("invoice 1", clerk.Resolve<Invoices>().Read(1));
        Assert.Throws<GuardRefusedException>(() => clerk.Resolve<Invoices>().Cancel(1));
        Assert.Equal("cancelled 1", admin.Resolve<Invoices>().Cancel(1));
        Assert.Throws<GuardRefusedException>(() => admin.Resolve<Invoices>().Read(1));
    }

    [Fact]
    public void A_rule_guards_a_class_with_nothing_written_on_it()
    {
        using var container = Containers.Build(
            builder => builder.RegisterTypes(typeof(RefundService), typeof(CurrentUser)).SingleInstance(),
            options =>
            {
                // begin-snippet: guards-rule
                options.ForClasses("Shop.Billing.*Service").Append(new RoleAttribute("clerk"));
                // end-snippet
            });

        Assert.Throws<GuardRefusedException>(() => container.Resolve<RefundService>().Refund(1));
        container.Resolve<CurrentUser>().Roles = ["clerk"];
        Assert.Equal("refunded 1", container.Resolve<RefundService>().Refund(1));
    }

    [Fact]
    public void A_pipe_transforms_or_rejects()
    {
        using var container = Containers.With<Greeter>();
        var greeter = container.Resolve<Greeter>();

        var rejection = Assert.Throws<ArgumentRejectedException>(() => greeter.Greet("  "));

        Assert.Equal("Hello, Ann!", greeter.Greet(" Ann "));
        Assert.Equal("name", rejection.ParamName);
        Assert.Equal(["It must not be empty."], rejection.Errors["name"]);
    }

    [Fact]
    public void Validate_names_what_fails()
    {
        using var container = Containers.With<Checkout>();

        var rejection = Assert.Throws<ArgumentRejectedException>(() => container.Resolve<Checkout>().Place("ann", new([new("pen", 1), new("ink", 0)])));

        Assert.Equal(["email", "order.Lines[1].Count"], rejection.Errors.Keys);
    }
}

public sealed class CurrentUser
{
    public string[] Roles { get; set; } = [];
}

public sealed class RefundService
{
    public string Refund(int id) => $"refunded {id}";
}

// begin-snippet: guards-roles
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
public sealed class RoleAttribute(string name) : UseGuardAttribute<RoleGuard>
{
    public string Name => name;
}

public sealed class RoleGuard(CurrentUser user) : IGuard
{
    public ValueTask<bool> CanActivateAsync(GuardContext context) =>
        new(user.Roles.Contains(context.Metadata.Get<RoleAttribute>()!.Name));
}

[Role("clerk")]
public sealed class Invoices
{
    public string Read(int id) => $"invoice {id}";

    [Role("admin")]
    public string Cancel(int id) => $"cancelled {id}";
}
// end-snippet

// begin-snippet: pipes-trim
public sealed class Trim : IPipe<string>
{
    public ValueTask<string> TransformAsync(string value, PipeContext context) => new(value.Trim());
}

public sealed class NotEmpty : IPipe<string>
{
    public ValueTask<string> TransformAsync(string value, PipeContext context) =>
        value.Length > 0 ? new(value) : throw context.Reject("It must not be empty.");
}

public sealed class Greeter
{
    public string Greet([Pipe<Trim>, Pipe<NotEmpty>] string name) => $"Hello, {name}!";
}
// end-snippet

// begin-snippet: pipes-validate
public sealed record Line([Required] string Sku, [Range(1, 99)] int Count);

public sealed record Order([MinLength(1)] List<Line> Lines);

[Validate]
public sealed class Checkout
{
    public int Place([EmailAddress] string email, [Required] Order order) => order.Lines.Count;
}
// end-snippet
