using System.Text;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;

namespace Interception.Aspects.Tests.Settings;

public abstract class WithSettings(ContainerKind kind) : OnContainer(kind)
{
    protected const string Here = "Interception.Aspects.Tests.Settings";

    /// <summary>The section of an appsettings.json that has this text as its "Interception".</summary>
    protected static IConfiguration Json(string section) => AppSettings(section).Build().GetSection("Interception");

    protected static IConfigurationBuilder AppSettings(string section) => new ConfigurationBuilder()
        .AddJsonStream(new MemoryStream(Encoding.UTF8.GetBytes($$"""{ "Interception": {{section}} }""")));

    protected static IConfiguration Key(string key, string value) =>
        new ConfigurationBuilder().AddInMemoryCollection([new($"Interception:{key}", value)]).Build().GetSection("Interception");

    protected static void Subjects(IServiceCollection services) => services
        .AddTransient<Till>()
        .AddTransient<Shelf>()
        .AddTransient<Rates>()
        .AddTransient<Catalog>()
        .AddTransient<Safe>()
        .AddTransient<Vault>()
        .AddHybridCache();

    protected static string[] Warnings(TestApp app) =>
        [.. app.Logs.Where(entry => entry is { Level: LogLevel.Warning, Category: "Interception" }).Select(entry => entry.Message)];

    /// <summary>What [Tag] notes for Open, the two Counts and Close of a till, and for a shelf's Fill.</summary>
    protected static string Tags(TestApp app)
    {
        var till = app.Get<Till>();
        ((ITill)till).Open();
        till.Count();
        till.Count(1);
        till.Close();
        app.Get<Shelf>().Fill();
        return string.Join(' ', app.Notes);
    }

    protected TestApp Start(Action<InterceptionOptions> configure) => Build(Subjects, configure);

    protected InterceptionProblem ProblemOf(Action<InterceptionOptions> configure) => Assert.Single(Problems(Subjects, configure));
}
