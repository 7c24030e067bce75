using System.ComponentModel.DataAnnotations;

namespace Interception.Aspects.Tests.Validation;

public abstract class BorrowedRuleTests(ContainerKind kind) : OnContainer(kind)
{
    [Fact]
    public async Task Rules_of_a_metadata_class_are_checked_also_on_a_subclass()
    {
        var errors = await ErrorsAsync(new Regular { Age = 200 });

        Assert.Equal(["value.Age", "value.Name"], errors.Keys.Order());
        Assert.Equal("The full name field is required.", Assert.Single(errors["value.Name"]));
    }

    [Fact]
    public async Task Rules_on_an_interfaces_properties_are_checked_also_where_it_is_implemented_explicitly()
    {
        var errors = await ErrorsAsync(new Parcel { Code = "long" });

        Assert.Equal(["value.Label", "value.Weight"], errors.Keys.Order());
        Assert.Single(errors["value.Label"]);
    }

    [Fact]
    public async Task Rule_on_the_member_itself_replaces_one_of_its_kind_from_elsewhere()
    {
        await using var app = Build(services => services.AddSingleton<Desk>());

        Assert.True(app.Get<Desk>().Take(new Customer { Name = "Kim", Code = "long" }));
        Assert.Equal(["value.Code"], (await ErrorsAsync(new Customer { Name = "Kim", Code = "too long" })).Keys);
    }

    private async Task<IReadOnlyDictionary<string, IReadOnlyList<string>>> ErrorsAsync(object value)
    {
        await using var app = Build(services => services.AddSingleton<Desk>());
        return Assert.Throws<ArgumentRejectedException>(() => app.Get<Desk>().Take(value)).Errors;
    }

    public interface IShipped
    {
        [Required]
        string? Label { get; }

        [Range(1, 30)]
        int Weight { get; }

        [StringLength(2)]
        string? Code { get; }
    }

    public sealed class Parcel : IShipped
    {
        public string? Label { get; set; }

        [StringLength(5)]
        public string? Code { get; set; }

        int IShipped.Weight => 0;
    }

    [MetadataType(typeof(CustomerRules))]
    public class Customer
    {
        public string? Name { get; set; }

        public int Age { get; set; }

        [StringLength(5)]
        public string? Code { get; set; }
    }

    public sealed class Regular : Customer;

    public sealed class CustomerRules
    {
        [Required, Display(Name = "full name")]
        public object? Name { get; set; }

        [Range(0, 150)]
        public object? Age { get; set; }

        [StringLength(2)]
        public object? Code { get; set; }
    }

    [Validate]
    public class Desk
    {
        public bool Take(object value) => true;
    }

    public sealed class OnAutofac() : BorrowedRuleTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : BorrowedRuleTests(ContainerKind.Microsoft);
}
