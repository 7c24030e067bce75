using System.Transactions;

namespace Interception.Manual.Tests.Recipes;

public interface IAuditTrail
{
    ValueTask WriteAsync(string line);
}

// begin-snippet: recipe-audited
[AttributeUsage(AttributeTargets.Class)]
public sealed class AuditedAttribute : InterceptWithAttribute<AuditedInterceptor>
{
    protected override void Configure(MarkerContext context)
    {
        context.SkipSelfCalls();
        base.Configure(context);
    }
}

public sealed class AuditedInterceptor(IAuditTrail trail) : IMethodInterceptor
{
    public async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        var line = $"{call.Method.Name}({call.Arguments.Format()})";
        var result = await call.ProceedAsync();
        await CommitScope.AfterCommitAsync(() => trail.WriteAsync(line));
        return result;
    }
}
// end-snippet

public class AuditedTests
{
    public sealed record Caller(bool IsAdmin);

    public sealed class AdminGuard(Caller caller) : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(caller.IsAdmin);
    }

    public sealed class FakeTrail : List<string>, IAuditTrail
    {
        public ValueTask WriteAsync(string line)
        {
            Add(line);
            return default;
        }
    }

    // begin-snippet: testing-class
    [Audited, UseGuard<AdminGuard>]
    public sealed class Accounts(TimeProvider clock)
    {
        public DateTimeOffset Reset(string user, [Sensitive] string password) => Touch();

        public DateTimeOffset Touch() => clock.GetUtcNow();
    }

    [Fact]
    public void Only_an_admin_resets_a_password_and_that_is_audited()
    {
        var trail = new FakeTrail();
        var asAdmin = Proxy.Create<Accounts>(TimeProvider.System, trail, new Caller(IsAdmin: true));
        var asGuest = Proxy.Create<Accounts>(TimeProvider.System, trail, new Caller(IsAdmin: false));

        asAdmin.Reset("ann", "secret");

        Assert.Throws<GuardRefusedException>(() => asGuest.Reset("ann", "secret"));
        Assert.Equal(["Reset(user: ann, password: ***)"], trail);
    }
    // end-snippet

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 0)]
    public void Line_waits_for_the_commit(bool commits, int lines)
    {
        var trail = new FakeTrail();
        using (var transaction = new TransactionScope())
        {
            Proxy.Create<Accounts>(TimeProvider.System, trail, new Caller(IsAdmin: true)).Touch();
            Assert.Empty(trail);
            if (commits)
            {
                transaction.Complete();
            }
        }

        Assert.Equal(lines, trail.Count);
    }
}
