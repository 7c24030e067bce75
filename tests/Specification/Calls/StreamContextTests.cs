using System.Diagnostics;
using System.Transactions;

namespace Interception.Tests;

/// <summary>Ambient values at each item of a stream whose interceptors have set some of their own.</summary>
public class StreamContextTests
{
    private static readonly AsyncLocal<string> Tenant = new();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task What_the_caller_sets_between_items_reaches_the_method(bool isAsync)
    {
        using var container = TestContainer.With<Rows>();
        var rows = container.Resolve<Rows>();
        var seen = "";
        Tenant.Value = "1";

        await foreach (var tenant in isAsync ? rows.ReadAsync() : rows.Read().ToAsyncEnumerable())
        {
            seen += tenant;
            Tenant.Value = "2";
        }

        Assert.Equal("12", seen);
    }

    [Fact]
    public void An_iterators_transaction_is_its_callers_until_it_ends()
    {
        using var container = TestContainer.With<Rows>();

        var inTransaction = container.Resolve<Rows>().InTransaction().Select(_ => Transaction.Current is not null).ToList();

        Assert.Equal([true, true], inTransaction);
        Assert.Null(Transaction.Current);
    }

    [Fact]
    public void A_value_that_an_interceptor_has_set_stays_inside_whoever_changes_it()
    {
        using var caller = new Activity("caller").Start();
        var inner = new AroundAttribute(async call =>
        {
            using var own = new Activity("interceptor").Start();
            return await call.ProceedAsync();
        });

        var seen = Scripted.Resolve<Steps>(inner).Take().Select(name => $"{name} {Activity.Current.OperationName}").ToList();

        Assert.Equal(["step caller", "interceptor caller"], seen);
        Assert.Same(caller, Activity.Current);
    }

    [CatchError(Rethrow = true)]
    public class Rows
    {
        public virtual IEnumerable<string> Read()
        {
            yield return Tenant.Value;
            yield return Tenant.Value;
        }

        public virtual async IAsyncEnumerable<string> ReadAsync()
        {
            yield return Tenant.Value;
            await Task.Yield();
            yield return Tenant.Value;
        }

        public virtual IEnumerable<int> InTransaction()
        {
            using var scope = new TransactionScope(TransactionScopeAsyncFlowOption.Enabled);
            yield return 1;
            yield return 2;
            scope.Complete();
        }
    }

    public class Steps
    {
        public virtual IEnumerable<string> Take()
        {
            using (new Activity("step").Start())
            {
                yield return Activity.Current.OperationName;
            }

            yield return Activity.Current.OperationName;
        }
    }
}
