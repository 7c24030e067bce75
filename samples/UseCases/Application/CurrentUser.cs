using Interception.Authorization;

namespace UseCases.Application;

/// <summary>Gives a handler the name of the caller whom its guard has let through.</summary>
// begin-snippet: use-cases-user
public sealed class CurrentUser(IServiceProvider services)
{
    public async Task<string> GetNameAsync() =>
        (await CurrentCaller.GetAsync(services)).Identity?.Name
        ?? throw new InvalidOperationException("The caller has no name.");
}
// end-snippet
