using Interception.Authorization;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Authorization.Infrastructure;
using static Interception.Aspects.Tests.Guards.Callers;

namespace Interception.Aspects.Tests.Guards;

public abstract class GuardStartupTests(ContainerKind kind) : OnContainer(kind)
{
    public sealed class OnAutofac() : GuardStartupTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : GuardStartupTests(ContainerKind.Microsoft);

    public sealed class UnknownPolicy
    {
        [RequireAuthorization("CanPurje")]
        public int Run() => 1;
    }

    public sealed class UnknownParameter
    {
        [RequireAuthorization("Owner", Resource = "ordr")]
        public int Run(int order) => order;
    }

    public sealed class NoRole
    {
        [RequireAuthorization(Roles = " , ")]
        public int Run() => 1;
    }

    public sealed class NoName
    {
        [RequireAuthorization("")]
        public int Run() => 1;
    }

    [RequireAuthorization]
    public sealed class GuardedHandler : IAuthorizationHandler
    {
        public Task HandleAsync(AuthorizationHandlerContext context) => Task.CompletedTask;
    }

    public sealed class Fine
    {
        [RequireAuthorization("CanPurge")]
        public int Run() => 1;
    }

    public sealed class ScopedHandler(Fine guarded) : AuthorizationHandler<RolesAuthorizationRequirement>
    {
        public Fine Guarded => guarded;

        protected override Task HandleRequirementAsync(
            AuthorizationHandlerContext context, RolesAuthorizationRequirement requirement)
        {
            context.Succeed(requirement);
            return Task.CompletedTask;
        }
    }

    public sealed class Unenforced
    {
        [Log, Authorize]
        public int Run() => 1;
    }

    // begin-snippet: guards-configure
    [AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
    public sealed class SameTenantAttribute : UseGuardAttribute<TenantGuard>
    {
        protected override bool NeedsArguments => true;      // so start-up refuses it on a route

        protected override void ConfigureGuard(MarkerContext context)
        {
            if (!context.Method.GetParameters().Any(parameter => parameter.Name == "tenant"))
            {
                context.Refuse("the method has no parameter named 'tenant'", "Add that parameter.");
            }
        }
    }
    // end-snippet

    public sealed class TenantGuard : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) =>
            new(context.Arguments.Get<string>("tenant") == "ours");
    }

    [SameTenant]
    public sealed class NoTenant
    {
        public string Run(string tenant) => tenant;

        public int Lacking() => 1;
    }

    [Theory]
    [InlineData(typeof(UnknownPolicy), "no policy is named 'CanPurje'")]
    [InlineData(typeof(UnknownParameter), "Name one of these: order.")]
    [InlineData(typeof(NoRole), "its Roles names no role")]
    [InlineData(typeof(NoName), "the name of its policy is empty")]
    [InlineData(typeof(GuardedHandler), "the class is an IAuthorizationHandler")]
    [InlineData(typeof(NoTenant), "the method has no parameter named 'tenant'")]
    public void A_mistake_stops_start_up_even_where_problems_only_warn(Type service, string words)
    {
        var problems = Problems(
            services => services.AddPolicies().AddTransient(service), options => options.OnProblem = ProblemAction.Warn);

        Assert.Contains(words, Assert.Single(problems).ToString());
    }

    [Fact]
    public void A_missing_authorization_service_stops_start_up()
    {
        var problem = Assert.Single(Problems(services => services.AddTransient<Fine>()));

        Assert.Contains("AddAuthorizationCore()", problem.Fix);
    }

    [Fact]
    public async Task A_policys_handler_may_be_scoped_and_may_take_the_guarded_service()
    {
        await using var app = Build(
            services => services.AddPolicies().AddScoped<Fine>().AddScoped<IAuthorizationHandler, ScopedHandler>());
        await using var scope = app.Services.CreateAsyncScope();

        Assert.Equal(200, StatusOf(() => scope.ServiceProvider.GetRequiredService<Fine>().Run()));
    }

    [Fact]
    public async Task The_warning_about_an_ignored_Authorize_names_the_marker()
    {
        await using var app = Build(services => services.AddTransient<Unenforced>());

        var warning = Assert.Single(app.Logs, entry => entry.Message.Contains("INT038", StringComparison.Ordinal));
        Assert.Contains("[RequireAuthorization] from the package Interception.Authorization", warning.Message);
    }
}
