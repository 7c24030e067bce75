using Interception.EntityFrameworkCore.Tests.Manual.Shop.Models;

namespace Interception.EntityFrameworkCore.Tests.Manual.Shop.Services;

public interface IMailer
{
    Task SendAsync(string address, string text, CancellationToken token);
}

public sealed class Mailer : IMailer
{
    public List<string> Sent { get; } = [];

    public Task SendAsync(string address, string text, CancellationToken token)
    {
        Sent.Add($"{address}: {text}");
        return Task.CompletedTask;
    }
}

// begin-snippet: ef-service
public sealed class UserService(DbSet<User> users, ModelContext db)
{
    public async Task<User> SignUpAsync(string email)
    {
        var user = users.Add(new User { Email = email }).Entity;
        await db.SaveChangesAsync();
        return user;
    }
}
// end-snippet

// begin-snippet: ef-tracker
[EventTrackerFor<User>]
public sealed class UserTracker(IMailer mailer)
{
    [Pre(EntityEvent.Save, OnFailedSave = FailedSave.Undo)]
    public void Normalize(User user) => user.Email = user.Email.Trim().ToLowerInvariant();

    [Post(EntityEvent.Insert)]
    public Task WelcomeAsync(User user, CancellationToken token) =>
        mailer.SendAsync(user.Email, $"Welcome, customer {user.Id}", token);

    [Post(EntityEvent.Update)]
    public async Task WarnAsync(EntityChange change, CancellationToken token)
    {
        foreach (var email in change.Properties.Where(property => property.Name == nameof(User.Email)))
        {
            await mailer.SendAsync($"{email.OldValue}", $"Your address is now {email.NewValue}", token);
        }
    }
}
// end-snippet
