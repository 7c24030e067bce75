using Microsoft.AspNetCore.Authorization;

namespace Interception.Tests;

public class IgnoredAuthorizeTests
{
    [Theory]
    [InlineData(typeof(OnClass), "OnClass")]
    [InlineData(typeof(OnMethod), "OnMethod.Purge()")]
    public void Authorize_on_a_marked_service_is_one_warning(Type type, string member)
    {
        using var container = TestContainer.Build(services => services.RegisterType(type));

        var warning = Assert.Single(container.Logs()).Message;

        Assert.StartsWith($"INT038  Interception.Tests.IgnoredAuthorizeTests.{member}{Environment.NewLine}", warning);
        Assert.Contains("[UseGuard<T>]", warning);
    }

    [Noted, Authorize]
    public class OnClass
    {
        public virtual int Purge() => 1;

        public virtual int Count() => 1;
    }

    [Noted]
    public class OnMethod
    {
        [Authorize(Roles = "admin")]
        public virtual int Purge() => 1;
    }
}
