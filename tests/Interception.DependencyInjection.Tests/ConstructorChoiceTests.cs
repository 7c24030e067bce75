namespace Interception.Tests;

public class ConstructorChoiceTests
{
    [Fact]
    public void Of_two_equally_long_constructors_a_marked_class_gets_the_same_as_an_unmarked_one()
    {
        var journal = new Journal();
        var services = new ServiceCollection().AddSingleton(journal).AddSingleton(TimeProvider.System).AddTransient<Marked>().AddTransient<Unmarked>();
        using var provider = services.BuildInterceptedProvider();

        // In the woven project both classes are woven, so the choice is named. The other project shows that it is the container's own.
        Assert.Equal("clock first", provider.GetRequiredService<Unmarked>().Chosen());
        Assert.Equal("clock first", provider.GetRequiredService<Marked>().Chosen());
        Assert.Equal(["Chosen"], journal.Entries);
    }

    [Noted]
    public class Marked
    {
        private readonly string _chosen;

        public Marked(Journal journal, TimeProvider clock) => _chosen = "journal first";

        public Marked(TimeProvider clock, Journal journal) => _chosen = "clock first";

        public Marked(Journal journal, TimeProvider clock, Uri missing) => _chosen = "longest";

        public virtual string Chosen() => _chosen;
    }

    public class Unmarked
    {
        private readonly string _chosen;

        public Unmarked(Journal journal, TimeProvider clock) => _chosen = "journal first";

        public Unmarked(TimeProvider clock, Journal journal) => _chosen = "clock first";

        public Unmarked(Journal journal, TimeProvider clock, Uri missing) => _chosen = "longest";

        public string Chosen() => _chosen;
    }
}
