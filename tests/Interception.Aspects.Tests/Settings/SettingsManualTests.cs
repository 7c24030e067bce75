using System.Diagnostics.CodeAnalysis;
using System.Text;
using Interception;
using Interception.Aspects.Tests.Settings;
using Interception.Caching;
using Interception.DependencyInjection;
using Interception.Resilience;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Hosting;
using Shop.Application;

// begin-snippet: settings-apply
[assembly: Apply<UseCaseAttribute>("Shop.Application.**.*Handler", Exclude = ["**.*EventHandler"])]
// end-snippet

namespace Interception.Aspects.Tests.Settings
{
    public sealed class SettingsManualTests
    {
        private const string AppSettings = """
            {
              "Interception": {
                "Markers": { "Retry": { "Retries": 5 }, "Timeout": { "Milliseconds": 2000 }, "Slow": { "Milliseconds": 9 } },
                "For": { "Shop.Catalog.FindAsync": { "Cache": { "Enabled": false } } }
              }
            }
            """;

        [Fact]
        public async Task Configuration_changes_the_markers_and_the_plan_says_so()
        {
            var builder = NewHost();
            builder.Configuration.AddJsonStream(new MemoryStream(Encoding.UTF8.GetBytes(AppSettings)));
            // begin-snippet: settings-bind
            builder.AddInterception(options => options.Bind(builder.Configuration.GetSection("Interception")));
            // end-snippet
            using var host = builder.Build();

            var catalog = host.Services.GetRequiredService<Shop.Catalog>();
            Assert.Equal((1, 2), (await catalog.FindAsync(), await catalog.FindAsync()));
            Assert.Contains("1. [Retry] (Retries = 5 from Interception:Markers:Retry:Retries) on the class", PlanOf(host));
            Assert.Contains("[Slow] (Milliseconds = 9 from", PlanOf(host));
        }

        [Fact]
        public void Code_changes_the_markers()
        {
            var builder = NewHost().AddInterception(options =>
            {
                // begin-snippet: settings-code
                options.Override<RetryAttribute>(retry => retry.DelayMilliseconds = 50);           // each use
                options.Override<RetryAttribute>("Shop.Rates", retry => retry.Retries = 5);        // a glob of classes
                options.Override<RetryAttribute>("Shop.Rates", "Fetch", retry => retry.Retries = 9); // a method's name too
                options.Disable<CacheAttribute>();                                                 // takes the same filters
                // end-snippet
            });
            using var host = builder.Build();

            var metadata = host.Services.GetRequiredService<Reflector>().For(typeof(Shop.Rates), typeof(Shop.Rates).GetMethod("Fetch"));
            Assert.Equal((9, 50), (metadata.Get<RetryAttribute>().Retries, metadata.Get<RetryAttribute>().DelayMilliseconds));
        }

        [Fact]
        public async Task Test_turns_off_the_waits_and_the_cache()
        {
            var builder = NewHost().AddInterception();
            var services = builder.Services;
            // begin-snippet: testing-settings
            services.ConfigureInterception(options => options
                .Override<RetryAttribute>(retry => retry.DelayMilliseconds = 0)
                .Disable<CacheAttribute>());
            // end-snippet
            using var host = builder.Build();

            var catalog = host.Services.GetRequiredService<Shop.Catalog>();
            Assert.Equal((1, 2), (await catalog.FindAsync(), await catalog.FindAsync()));
            Assert.Contains("DelayMilliseconds = 0", PlanOf(host));
        }

        [Fact]
        public void One_line_marks_each_handler()
        {
            var builder = NewHost().AddInterception();
            builder.Services.AddTransient<PlaceOrderHandler>().AddTransient<OrderPlacedEventHandler>();
            using var host = builder.Build();

            Assert.Contains("[Log] through [UseCase] applied to the class", PlanOf(host));
            Assert.DoesNotContain(nameof(OrderPlacedEventHandler), PlanOf(host));
        }

        private static HostApplicationBuilder NewHost()
        {
            // The application is named as the library, so that start-up does not go through the other tests' subjects.
            var builder = Host.CreateEmptyApplicationBuilder(new() { ApplicationName = "Interception" });
            builder.Services.AddTransient<Shop.Rates>().AddTransient<Shop.Catalog>().AddHybridCache();
            return builder;
        }

        private static string PlanOf(IHost host) => host.Services.GetRequiredService<InterceptionPlan>().ToString();
    }

    // begin-snippet: settings-configurable
    [Configurable]                                  // opens "Enabled"
    [AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
    public sealed class SlowAttribute : AspectAttribute
    {
        [Configurable]                              // opens "Milliseconds"
        public int Milliseconds { get; set; } = 100;

        public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            await Task.Delay(Milliseconds, call.CancellationToken);
            return await call.ProceedAsync();
        }
    }
    // end-snippet
}

namespace Shop
{
    [Retry]
    public sealed class Rates
    {
        [Slow]
        public int Fetch() => 1;
    }

    public sealed class Catalog
    {
        private int _runs;

        [Cache]
        public Task<int> FindAsync() => Task.FromResult(++_runs);
    }
}

namespace Shop.Application
{
    // begin-snippet: settings-composite
    [AttributeUsage(AttributeTargets.Class)]
    public sealed class UseCaseAttribute : CompositeAttribute
    {
        public override IEnumerable<Attribute> Expand() => [new LogAttribute(), new RetryAttribute { Retries = 2 }];
    }
    // end-snippet

    public sealed class PlaceOrderHandler
    {
        public int Handle() => 1;
    }

    [SuppressMessage("Naming", "CA1711", Justification = "Applications name their handlers of events so.")]
    public sealed class OrderPlacedEventHandler
    {
        public int Handle() => 1;
    }
}
