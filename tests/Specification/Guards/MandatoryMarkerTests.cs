namespace Interception.Tests;

/// <summary>A marker that sets <c>IsMandatory</c> counts as a guard also where no method is planned with it.</summary>
public class MandatoryMarkerTests
{
    [Permitted]
    public interface IShelfCollection : ICollection<int>;

    [Fact]
    public void On_an_interface_it_covers_the_frameworks_methods_that_the_interface_extends()
    {
        var problems = TestContainer.Problems(services => services.RegisterType<Shelf>(), options => options.OnProblem = ProblemAction.Warn);

        Assert.Contains(problems, problem => problem.Id == "INT001" && problem.Cause.Contains("[Permitted]"));
    }

    [Fact]
    public void On_a_class_with_no_method_to_cover_it_stops_the_build_even_under_Warn()
    {
        var problem = TestContainer.ProblemOf<Empty>(options => options.OnProblem = ProblemAction.Warn);

        Assert.Equal("INT010", problem.Id);
    }

    public class Shelf : List<int>, IShelfCollection;

    [Permitted]
    public class Empty;

    private sealed class PermittedAttribute : MarkerAttribute
    {
        protected override void Configure(MarkerContext context)
        {
            context.IsMandatory = true;
            context.Use(new NotedAttribute());
        }
    }
}
