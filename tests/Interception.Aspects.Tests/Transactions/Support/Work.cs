using System.Data;
using Interception.EntityFrameworkCore;

namespace Interception.Aspects.Tests.Transactions;

/// <summary>Runs a test's code as the body of a marked method.</summary>
[Transactional<ShopDb>]
public sealed class Work
{
    public void Run(Action body) => body();

    public T Get<T>(Func<T> body) => body();

    public async Task RunAsync(Func<Task> body, CancellationToken token = default)
    {
        await Task.Yield();
        await body();
    }

    [Transactional<ShopDb>(Isolation = IsolationLevel.Serializable)]
    public void RunSerializable(Action body) => body();

    [Transactional<ShopDb>(Isolation = IsolationLevel.ReadCommitted)]
    public void RunReadCommitted(Action body) => body();

    /// <summary>Makes a call that fails after <paramref name="body"/>, and checks that the caller gets that very error.</summary>
    [NoIntercept]
    public void Fail(Action body)
    {
        var error = new ShopException();
        var thrown = Assert.Throws<ShopException>(() => Run(() =>
        {
            body();
            throw error;
        }));
        Assert.Same(error, thrown);
    }
}

[Transactional<AuditDb>]
public sealed class AuditWork
{
    public void Run(Action body) => body();
}

public sealed class ShopException : Exception;
