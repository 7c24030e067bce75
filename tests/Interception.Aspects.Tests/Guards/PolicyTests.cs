using System.Security.Claims;
using ErrorOr;
using Interception.Authorization;
using Interception.Caching;
using Microsoft.AspNetCore.Authorization;
using static Interception.Aspects.Tests.Guards.Callers;

namespace Interception.Aspects.Tests.Guards;

public abstract class PolicyTests(ContainerKind kind) : OnContainer(kind)
{
    public sealed class OnAutofac() : PolicyTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : PolicyTests(ContainerKind.Microsoft);

    public sealed class Desk(Journal journal)
    {
        [RequireAuthorization]
        public void SignedIn() => journal.Add("ran");

        [RequireAuthorization("CanPurge")]
        public void Purge() => journal.Add("ran");

        [RequireAuthorization(Roles = "admin, ops")]
        public void Operate() => journal.Add("ran");

        [RequireAuthorization("CanPurge", Roles = "ops")]
        public void PolicyAndRole() => journal.Add("ran");

        [RequireAuthorization("Anyone")]
        public void Open() => journal.Add("ran");

        [RequireAuthorization("Owner", Resource = "owner")]
        public void Edit(int id, string? owner) => journal.Add($"{id} {owner}");

        [RequireAuthorization("ByKey")]
        public void ByKey() => journal.Add("ran");

        [RequireAuthorization("CanPurge")]
        public Task<ErrorOr<int>> CountAsync() => Task.FromResult<ErrorOr<int>>(1);

        [RequireAuthorization, NoIntercept]
        public IEnumerable<int> Stream() => [1];
    }

    public class Unmarked
    {
        public virtual void Run()
        {
        }
    }

    public class Front(Desk desk)
    {
        [Cache]
        public virtual Task<int> ReadAsync()
        {
            desk.Purge();
            return Task.FromResult(1);
        }
    }

    [Fact]
    public async Task The_default_policy_takes_any_signed_in_caller_and_no_caller_is_anonymous()
    {
        await using var app = Build();
        var desk = app.Get<Desk>();

        Assert.Equal(401, StatusOf(desk.SignedIn));
        Assert.Equal([401, 200], StatusesOf(desk.SignedIn, Anonymous, User()));
        Assert.Equal(["ran"], app.Notes);
    }

    [Fact]
    public async Task The_apps_own_default_policy_counts()
    {
        await using var app = Build(services => services.AddPolicies().AddTransient<Desk>()
            .Configure<AuthorizationOptions>(options => options.DefaultPolicy = options.GetPolicy("CanPurge")));

        Assert.Equal([403, 200], StatusesOf(app.Get<Desk>().SignedIn, User(), User("purger")));
    }

    [Fact]
    public async Task A_named_policy_and_any_one_of_the_roles_have_to_be_met()
    {
        await using var app = Build();
        var desk = app.Get<Desk>();

        Assert.Equal([401, 403, 200], StatusesOf(desk.Purge, Anonymous, User("admin"), User("purger")));
        Assert.Equal([403, 200, 200], StatusesOf(desk.Operate, User("purger"), User("admin"), User("ops")));
        Assert.Equal([403, 403, 200], StatusesOf(desk.PolicyAndRole, User("purger"), User("ops"), User("purger", "ops")));
    }

    [Fact]
    public async Task A_policy_may_let_an_anonymous_caller_through()
    {
        await using var app = Build();

        Assert.Equal(200, StatusOf(app.Get<Desk>().Open));
    }

    [Theory]
    [InlineData("ann", 200)]
    [InlineData("bob", 403)]
    [InlineData(null, 403)]
    public async Task The_named_argument_is_the_policys_resource(string? owner, int status)
    {
        await using var app = Build();

        Assert.Equal([status], StatusesOf(() => app.Get<Desk>().Edit(1, owner), User()));
    }

    [Fact]
    public async Task A_policy_that_names_a_scheme_sees_no_identity_of_another()
    {
        await using var app = Build();
        ClaimsPrincipal mixed = new([Identity("key"), Identity("cookie", "admin")]);

        Assert.Equal([401, 403, 200], StatusesOf(app.Get<Desk>().ByKey, User("admin"), mixed, new(Identity("key", "admin"))));
    }

    [Fact]
    public async Task A_stream_is_guarded_when_it_is_read_whatever_NoIntercept_says()
    {
        await using var app = Build();

        Assert.Equal([401, 200], StatusesOf(() => Assert.Single(app.Get<Desk>().Stream()), Anonymous, User()));
    }

    [Fact]
    public async Task A_refusal_comes_back_as_a_declared_result()
    {
        await using var app = Build(
            services => services.AddPolicies().AddTransient<Desk>(),
            options => options.Results.Add<IErrorOr>(
                result => result.IsError,
                fromRejection: error =>
                    error is GuardRefusedException { IsUnauthenticated: true } ? Error.Unauthorized() : Error.Forbidden()));

        Assert.Equal(ErrorType.Unauthorized, (await app.Get<Desk>().CountAsync()).FirstError.Type);
        using var caller = CurrentCaller.RunAs(User());
        Assert.Equal(ErrorType.Forbidden, (await app.Get<Desk>().CountAsync()).FirstError.Type);
    }

    [Fact]
    public async Task A_cache_further_out_does_not_hand_an_authorized_answer_to_the_next_caller()
    {
        await using var app = Build(
            services => services.AddPolicies().AddTransient<Desk>().AddSingleton<Front>().AddHybridCache());
        using (CurrentCaller.RunAs(User("purger")))
        {
            Assert.Equal(1, await app.Get<Front>().ReadAsync());
        }

        await Assert.ThrowsAsync<GuardRefusedException>(app.Get<Front>().ReadAsync);
    }

    [Fact]
    public async Task A_class_with_the_marker_is_woven_so_it_holds_on_an_object_that_a_framework_makes()
    {
        await using var app = Build(services => services.AddPolicies());

        Assert.Equal(401, StatusOf(ActivatorUtilities.CreateInstance<Desk>(app.Services).SignedIn));
    }

    [Fact]
    public async Task A_rule_can_append_it()
    {
        await using var app = Build(
            services => services.AddPolicies().AddTransient<Unmarked>(),
            options => options.ForClassesAssignableTo<Unmarked>().Append(new RequireAuthorizationAttribute("CanPurge")));

        Assert.Equal([403, 200], StatusesOf(app.Get<Unmarked>().Run, User(), User("purger")));
    }

    [Fact]
    public void It_runs_in_Proxy_Create_on_the_services_of_a_provider()
    {
        using var policies = new ServiceCollection().AddPolicies().BuildServiceProvider();

        var desk = Proxy.Create<Desk>(new Journal(), policies);

        Assert.Equal([401, 403, 200], StatusesOf(desk.Purge, Anonymous, User(), User("purger")));
        Assert.Contains(
            "AddAuthorizationCore", Assert.Throws<InterceptionException>(() => Proxy.Create<Desk>(new Journal())).Message);
    }

    private TestApp Build() => Build(services => services.AddPolicies().AddTransient<Desk>());
}
