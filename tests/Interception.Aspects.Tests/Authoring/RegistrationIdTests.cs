namespace Interception.Aspects.Tests.Authoring;

public abstract class RegistrationIdTests(ContainerKind kind) : OnContainer(kind)
{
    public interface IPrices
    {
        string Id();
    }

    public sealed class OnAutofac() : RegistrationIdTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : RegistrationIdTests(ContainerKind.Microsoft);

    [AttributeUsage(AttributeTargets.Class)]
    public sealed class AnswersWithIdAttribute : AspectAttribute
    {
        public override ValueTask<T> InterceptAsync<T>(Invocation<T> call) => call.AnswerWithAsync(call.RegistrationId);
    }

    [AnswersWithId]
    public sealed class Prices(string region = "") : IPrices
    {
        public string Id() => region;
    }

    public sealed class OpaqueKey;

    [Fact]
    public async Task Each_registration_has_its_own_id_which_another_container_repeats()
    {
        await using TestApp first = Build(Register), second = Build(Register);

        var ids = IdsOf(first);

        Assert.Equal(9, ids.Distinct().Count());
        Assert.Equal(ids, IdsOf(first));
        Assert.Equal(ids, IdsOf(second));

        static void Register(IServiceCollection services) => services
            .AddTransient<IPrices, Prices>()
            .AddTransient<IPrices>(_ => new Prices("eu"))
            .AddTransient<IPrices>(_ => new Prices("us"))
            .AddTransient<IPrices>(scope => ActivatorUtilities.CreateInstance<Prices>(scope, "eu"))
            .AddTransient<IPrices>(scope => ActivatorUtilities.CreateInstance<Prices>(scope, "us"))
            .AddSingleton<IPrices>(new Prices("uk"))
            .AddKeyedTransient<IPrices, Prices>("eu")
            .AddKeyedSingleton<IPrices, Prices>("us")
            .AddKeyedTransient<IPrices>("uk", (_, _) => new Prices("uk"));

        static string[] IdsOf(TestApp app) =>
        [
            .. app.Get<IEnumerable<IPrices>>().Select(prices => prices.Id()),
            .. "eu us uk".Split(' ').Select(key => app.Services.GetRequiredKeyedService<IPrices>(key).Id()),
        ];
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Each_key_of_a_registration_for_any_key_has_its_own(bool byFactory)
    {
        await using var app = Build(services => _ = byFactory
            ? services.AddKeyedTransient<IPrices>(KeyedService.AnyKey, (_, key) => new Prices($"{key}"))
            : services.AddKeyedTransient<IPrices, Prices>(KeyedService.AnyKey));
        object[] keys = ["1", 1, 2, new OpaqueKey(), new OpaqueKey()];

        var ids = keys.Concat(keys).Select(key => app.Services.GetRequiredKeyedService<IPrices>(key).Id()).ToList();

        Assert.Equal(keys.Length, ids.Distinct().Count());
        Assert.Equal(ids[..keys.Length], ids[keys.Length..]);
    }
}
