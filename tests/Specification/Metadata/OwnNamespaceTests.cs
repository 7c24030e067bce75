using Microsoft.Shop.Billing;

namespace Interception.Tests;

/// <summary>An application whose own namespace starts with <c>Microsoft.</c>, in a signed project.</summary>
public class OwnNamespaceTests
{
    [Fact]
    public void A_guards_glob_that_names_the_namespace_stops_the_build()
    {
        Assert.Equal("INT015", TestContainer.ProblemOf<Invoices>(options => options.ForClasses("Microsoft.Shop.Billing").Append(new UseGuardAttribute<No>())).Id);
        Assert.Equal("INT015", TestContainer.ProblemOf<Invoices>(options => options.ForClasses("Microsoft.Shop").Append(_ => new UseGuardAttribute<No>())).Id);
    }

    [Theory]
    [InlineData("Microsoft.Shop.Billing", 1)]
    [InlineData("Microsoft.Shop.Biling.*", 1)]
    [InlineData("Microsoft.Shop.Billing.*", 0)]
    [InlineData("Microsoft.Extensions.NotLoaded.*", 0)]
    public void Another_markers_glob_that_matches_nothing_is_a_warning(string glob, int warnings)
    {
        using var container = TestContainer.With<Invoices>(options => options.ForClasses(glob).Append(new NotedAttribute()));

        Assert.Equal(warnings, container.Logs().Count(entry => entry.Message.StartsWith("INT015", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_broad_rule_takes_its_classes()
    {
        using var container = TestContainer.With<Invoices>(options => options.ForClasses(c => c.Name == "Invoices").Append(new UseGuardAttribute<No>()));

        Assert.Throws<GuardRefusedException>(container.Resolve<Invoices>().Read);
    }

    [Fact]
    public void A_guard_covers_the_methods_that_a_class_inherits_from_it()
    {
        using var container = TestContainer.With<GuardedInvoices>();

        Assert.Throws<GuardRefusedException>(container.Resolve<GuardedInvoices>().Read);
    }

    [UseGuard<No>]
    public class GuardedInvoices : Invoices
    {
        public virtual int Count() => 1;
    }

    private sealed class No : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(false);
    }
}
