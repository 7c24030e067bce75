namespace Interception.Tests;

public class AuthenticationTests
{
    public sealed class AdminGuard : IAuthenticationGuard
    {
        public async ValueTask<bool> IsAuthenticatedAsync(GuardContext context)
        {
            await Task.Yield();
            return context.Arguments.TryGet<string>("user", out _);
        }

        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(context.Arguments.Get<string>("user").Equals("admin", StringComparison.Ordinal));
    }

    public sealed class AnyUserGuard : IAuthenticationGuard
    {
        public ValueTask<bool> IsAuthenticatedAsync(GuardContext context) => new(context.Arguments.TryGet<string>("user", out _));

        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(true);
    }

    public class Door
    {
        [UseGuard<AdminGuard>]
        public virtual string Open(string user) => "open";

        [UseGuard<AnyUserGuard>]
        public virtual string Knock(string user) => "knock";
    }

    [Fact]
    public void Refusal_tells_an_unknown_caller_from_one_who_may_not_call()
    {
        using var container = TestContainer.With<Door>();
        var door = container.Resolve<Door>();

        Assert.True(Assert.Throws<GuardRefusedException>(() => door.Open(null)).IsUnauthenticated);
        Assert.False(Assert.Throws<GuardRefusedException>(() => door.Open("ann")).IsUnauthenticated);
        Assert.Equal("open", door.Open("admin"));
    }

    [Fact]
    public void Guard_that_only_authenticates_lets_every_known_caller_through()
    {
        using var container = TestContainer.With<Door>();
        var door = container.Resolve<Door>();

        Assert.EndsWith("as unauthenticated.", Assert.Throws<GuardRefusedException>(() => door.Knock(null)).Message);
        Assert.Equal("knock", door.Knock("ann"));
    }
}
