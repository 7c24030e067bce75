using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// The context of one connection, one for each scope, whose entities are the classes that the modules found. It is
/// keyed by the connection's name, and unkeyed for the default connection or the only one. Derive from it to have
/// migrations.
/// </summary>
public class ModelContext : DbContext
{
    /// <summary>Takes the options that <c>RegisterDatabase</c> makes.</summary>
    protected internal ModelContext(DbContextOptions options)
        : base(options)
    {
    }

    // An EF interceptor can keep a save inside a Pre hook from writing, but not from raising SavingChanges and
    // SavedChanges. So this class does not start such a save at all.
    private bool IsInPreHook => ContextSaves.Find(this) is { IsInPreHook: true };

    /// <summary>
    /// Saves all changes. From a <see cref="PreAttribute"/> hook it joins the running save, and returns 0 without
    /// raising an event.
    /// </summary>
    public override int SaveChanges(bool acceptAllChangesOnSuccess) =>
        IsInPreHook ? 0 : base.SaveChanges(acceptAllChangesOnSuccess);

    /// <inheritdoc cref="SaveChanges(bool)"/>
    public override Task<int> SaveChangesAsync(
        bool acceptAllChangesOnSuccess, CancellationToken cancellationToken = default) =>
        IsInPreHook ? Task.FromResult(0) : base.SaveChangesAsync(acceptAllChangesOnSuccess, cancellationToken);

    /// <summary>Adds the connection's models.</summary>
    protected override void OnModelCreating(ModelBuilder modelBuilder) => modelBuilder.AddAutoModels(this);
}
