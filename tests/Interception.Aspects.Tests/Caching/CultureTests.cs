using System.Globalization;
using Interception.Caching;

namespace Interception.Aspects.Tests.Caching;

public abstract class CultureTests(ContainerKind kind) : WithCache(kind)
{
    [Fact]
    public async Task Each_pair_of_cultures_has_its_own_entry_with_VaryByCulture()
    {
        await using var app = Host<Texts>();
        (string Formats, string Texts)[] callers = [("de", "de"), ("en", "en"), ("de", "en"), ("en", "de")];
        int[] CallAll() => [.. callers.Select(caller => In(caller.Formats, caller.Texts, app.Get<Texts>().Varying))];

        Assert.Equal([1, 2, 3, 4], CallAll());
        Assert.Equal([1, 2, 3, 4], CallAll());
        Assert.Empty(Warnings(app));
    }

    [Fact]
    public async Task Hit_in_another_culture_than_its_fill_is_told_once()
    {
        await using var app = Host<Texts>();
        int Call(string culture, int id) => In(culture, culture, () => app.Get<Texts>().Undecided(id));

        Assert.Equal([1, 2, 1, 2], [Call("de", 1), Call("en", 2), Call("de", 1), Call("en", 2)]);
        Assert.Empty(Warnings(app));

        Assert.Equal([2, 1, 2], [Call("de", 2), Call("fr", 1), Call("fr", 2)]);
        var warning = Assert.Single(Warnings(app));
        Assert.StartsWith("Texts.Undecided gave an entry that was filled in the culture en to a caller in de", warning, StringComparison.Ordinal);
        Assert.Contains("VaryByCulture = true", warning, StringComparison.Ordinal);
    }

    [Fact]
    public async Task VaryByCulture_set_to_false_shares_the_entry_without_a_warning()
    {
        await using var app = Host<Texts>();

        Assert.Equal((1, 1), (In("de", "de", app.Get<Texts>().Neutral), In("en", "en", app.Get<Texts>().Neutral)));
        Assert.Empty(Warnings(app));
    }

    private static int In(string formats, string texts, Func<int> call)
    {
        (CultureInfo.CurrentCulture, CultureInfo.CurrentUICulture) = (new(formats), new(texts));
        return call();
    }

    public class Texts
    {
        private int _runs;

        [Cache(VaryByCulture = true)]
        public int Varying() => ++_runs;

        [Cache(VaryByCulture = false)]
        public int Neutral() => ++_runs;

        [Cache]
        public int Undecided(int id) => ++_runs;
    }

    public sealed class OnAutofac() : CultureTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : CultureTests(ContainerKind.Microsoft);
}
