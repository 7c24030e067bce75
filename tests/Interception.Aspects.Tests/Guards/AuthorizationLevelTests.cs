using Interception.Authorization;
using Microsoft.AspNetCore.Authorization;
using static Interception.Aspects.Tests.Guards.Callers;

namespace Interception.Aspects.Tests.Guards;

public abstract class AuthorizationLevelTests(ContainerKind kind) : OnContainer(kind)
{
    public sealed class OnAutofac() : AuthorizationLevelTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : AuthorizationLevelTests(ContainerKind.Microsoft);

    [RequireAuthorization(Roles = "contract")]
    public interface IVault
    {
        int Open();
    }

    [RequireAuthorization(Roles = "base")]
    public abstract class VaultBase
    {
        [RequireAuthorization(Roles = "overridden")]
        public abstract int Open();
    }

    [RequireAuthorization(Roles = "class")]
    public sealed class Vault : VaultBase, IVault
    {
        [RequireAuthorization(Roles = "first"), RequireAuthorization(Roles = "second")]
        public override int Open() => 1;

        [AllowAnonymous]
        public int Hours() => 1;

        [AllowAnonymous, RequireAuthorization(Roles = "beside")]
        public int Beside() => 1;

        [AllowAnonymous, UseGuard<Never>]
        public int OtherGuard() => 1;
    }

    [RequireAuthorization]
    public abstract class LobbyBase;

    [AllowAnonymous]
    public sealed class Lobby : LobbyBase
    {
        public int Enter() => 1;

        [RequireAuthorization]
        public int Leave() => 1;
    }

    public sealed class Never : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(false);
    }

    [Fact]
    public async Task Every_use_at_every_level_has_to_agree()
    {
        await using var app = Build<Vault>(RuleForVault);
        string[] roles = ["rule", "contract", "base", "class", "overridden", "first", "second"];
        var eachLacksOne = roles.Select(missing => User([.. roles.Except([missing])]));

        Assert.Equal(
            [200, 403, 403, 403, 403, 403, 403, 403],
            StatusesOf(() => app.Get<Vault>().Open(), [User(roles), .. eachLacksOne]));
    }

    [Fact]
    public async Task AllowAnonymous_on_a_method_lifts_those_of_the_class_its_base_and_rules()
    {
        await using var app = Build<Vault>(RuleForVault);
        var asked = new List<object>();
        using var observer = CallObserver.Begin(asked.Add);

        Assert.Equal(1, app.Get<Vault>().Hours());
        Assert.Empty(asked);
    }

    [Fact]
    public async Task AllowAnonymous_does_not_lift_one_beside_it_and_start_up_says_so()
    {
        await using var app = Build<Vault>();

        Assert.Equal([401, 200], StatusesOf(() => app.Get<Vault>().Beside(), Anonymous, User("beside")));
        var warning = Assert.Single(app.Logs, entry => entry.Message.Contains("INT033", StringComparison.Ordinal));
        Assert.Contains("[AllowAnonymous] on the method does not lift it", warning.Message);
    }

    [Fact]
    public async Task AllowAnonymous_lifts_no_other_guard()
    {
        await using var app = Build<Vault>();

        Assert.Equal(typeof(Never), Assert.Throws<GuardRefusedException>(() => app.Get<Vault>().OtherGuard()).GuardType);
    }

    [Fact]
    public async Task AllowAnonymous_on_a_class_lifts_its_bases_and_not_its_methods()
    {
        await using var app = Build<Lobby>();

        Assert.Equal(200, StatusOf(() => app.Get<Lobby>().Enter()));
        Assert.Equal(401, StatusOf(() => app.Get<Lobby>().Leave()));
    }

    [Fact]
    public async Task AllowAnonymous_from_a_rule_lifts_none_that_is_written()
    {
        await using var app = Build<Vault>(options => options.ForMethods(_ => true).Append(new AllowAnonymousAttribute()));

        Assert.Equal([403], StatusesOf(() => app.Get<Vault>().Open(), User("overridden", "first", "second")));
    }

    private static void RuleForVault(InterceptionOptions options) =>
        options.ForClassesAssignableTo<Vault>().Append(new RequireAuthorizationAttribute { Roles = "rule" });

    private TestApp Build<T>(Action<InterceptionOptions>? configure = null)
        where T : class => Build(services => services.AddPolicies().AddTransient<T>(), configure);
}
