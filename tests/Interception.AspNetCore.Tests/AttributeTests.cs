using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc.Abstractions;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.Infrastructure;

[assembly: Interception.Apply<AuthorizeAttribute>("**.AttributeTests.AppliedController")]

namespace Interception.AspNetCore.Tests;

public class AttributeTests
{
    // begin-snippet: web-composite
    [AttributeUsage(AttributeTargets.Method)]
    public sealed class AdminGetAttribute(string route) : CompositeAttribute
    {
        public override IEnumerable<Attribute> Expand() => [new HttpGetAttribute(route), new AuthorizeAttribute { Roles = "admin" }, new LogAttribute()];
    }
    // end-snippet

    [AttributeUsage(AttributeTargets.Class)]
    public sealed class ApiAttribute(string route) : CompositeAttribute
    {
        public override IEnumerable<Attribute> Expand() => [new ApiControllerAttribute(), new RouteAttribute(route), new StepAttribute("composed")];
    }

    [AttributeUsage(AttributeTargets.Parameter)]
    public sealed class KeyAttribute : CompositeAttribute
    {
        public override IEnumerable<Attribute> Expand() => [new FromHeaderAttribute { Name = "X-Key" }];
    }

    [AttributeUsage(AttributeTargets.Class | AttributeTargets.Method, AllowMultiple = true)]
    public sealed class StepAttribute(string name) : ActionFilterAttribute
    {
        public override void OnActionExecuting(ActionExecutingContext context) => context.HttpContext.RequestServices.GetRequiredService<Journal>().Add(name);
    }

    [Step("above"), Api("composed"), Step("below")]
    public class ComposedController : ControllerBase
    {
        [BindProperty(SupportsGet = true)]
        public string? Bound { get; set; }

        [AdminGet("admin")]
        public virtual string Admin() => "admin";

        [HttpGet("key")]
        public string Key([Key] string key, int number) => $"{key} {number} {Bound}";
    }

    [Route("heir")]
    public sealed class HeirController : ComposedController
    {
        public override string Admin() => "heir";
    }

    [Route("[action]")]
    public sealed class BareController : ControllerBase
    {
        public string Closed() => "closed";

        [Public]
        public string Open() => "open";

        [Produces("application/json")]
        public string Helper() => "helper";
    }

    [Fact]
    public async Task Appended_authorization_holds()
    {
        await using var app = await new TestApp(typeof(BareController))
        {
            Add = TestApp.AddUsers,
            Rules = options =>
            {
                // begin-snippet: web-append
                options.ForClassesAssignableTo<ControllerBase>().Append(new AuthorizeAttribute());
                options.ForMethods(m => m.Metadata.Has<PublicAttribute>()).Append(new AllowAnonymousAttribute());
                // end-snippet
            },
        }.StartAsync();

        Assert.Equal(401, (await app.GetAsync("/Closed")).Status);
        Assert.Equal(200, (await app.GetAsync("/Closed", roles: "user")).Status);
        Assert.Equal(200, (await app.GetAsync("/Open")).Status);
    }

    public class AppliedController : ControllerBase
    {
        [HttpGet("applied")]
        public string Get() => "applied";
    }

    [Fact]
    public async Task Applied_authorization_holds()
    {
        await using var app = await new TestApp(typeof(AppliedController)) { Add = TestApp.AddUsers }.StartAsync();

        Assert.Equal(401, (await app.GetAsync("/applied")).Status);
        Assert.Equal(200, (await app.GetAsync("/applied", roles: "user")).Status);
    }

    [Fact]
    public async Task A_composite_brings_routes_verbs_and_roles_also_to_a_subclass()
    {
        await using var app = await new TestApp(typeof(ComposedController), typeof(HeirController)) { Add = TestApp.AddUsers }.StartAsync();

        Assert.Equal("admin", (await app.GetAsync("/composed/admin", roles: "admin")).Text);
        Assert.Equal("heir", (await app.GetAsync("/heir/admin", roles: "admin")).Text);
        Assert.Equal(403, (await app.GetAsync("/composed/admin", roles: "user")).Status);
        Assert.Equal(401, (await app.GetAsync("/heir/admin")).Status);
        Assert.Equal(405, (await app.PostAsync("/composed/admin", "{}")).Status);
    }

    [Fact]
    public async Task Filters_run_where_they_would_be_written_and_binding_follows_a_composite()
    {
        await using var app = await new TestApp(typeof(ComposedController))
        {
            Rules = options =>
            {
                options.ForMethods(m => m.Name == "Key").Append(new StepAttribute("method rule"));
                options.ForClassesAssignableTo<ControllerBase>().Append(new StepAttribute("class rule"));
            },
        }.StartAsync();

        Assert.Equal("header 1 property", (await app.GetAsync("/composed/key?key=query&number=1&bound=property", "header")).Text);
        Assert.Equal(["class rule", "above", "composed", "below", "method rule"], app.Notes);
        Assert.Equal(400, (await app.GetAsync("/composed/key?number=x", "header")).Status);
    }

    [Fact]
    public async Task A_written_attribute_wins_over_a_rules_and_a_rule_can_take_an_action_away()
    {
        await using var app = await new TestApp(typeof(BareController))
        {
            Rules = options =>
            {
                options.ForMethods(m => m.Class.Type == typeof(BareController)).Append(new ProducesAttribute("text/json"));
                options.ForMethods(m => m.Name == "Closed").Append(new NonActionAttribute());
            },
        }.StartAsync();

        Assert.Equal("text/json", (await app.GetAsync("/Open")).MediaType);
        Assert.Equal("application/json", (await app.GetAsync("/Helper")).MediaType);
        Assert.Equal(404, (await app.GetAsync("/Closed")).Status);
    }

    [Fact]
    public async Task MVC_is_left_with_the_real_class_and_method()
    {
        await using var app = await new TestApp(typeof(ComposedController)).StartAsync();
        IEnumerable<ActionDescriptor> actions = app.Services.GetRequiredService<IActionDescriptorCollectionProvider>().ActionDescriptors.Items;

        var admin = actions.Cast<ControllerActionDescriptor>().Single(action => action.ActionName == "Admin");

        Assert.Same(typeof(ComposedController), admin.ControllerTypeInfo);
        Assert.Same(typeof(ComposedController).GetMethod("Admin"), admin.MethodInfo);
    }
}
