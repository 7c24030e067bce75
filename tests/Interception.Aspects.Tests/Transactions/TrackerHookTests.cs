using Interception.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;

namespace Interception.Aspects.Tests.Transactions;

public abstract class TrackerHookTests(ContainerKind kind) : TransactionTest(kind)
{
    [Theory, Sqlite, PostgreSql, MySql]
    public void Hooks_run_inside_the_transaction_and_can_wait_for_its_commit(Provider provider)
    {
        Start(provider);
        Hooks.AfterUpdate = () =>
        {
            App.Get<Journal>().Add($"post {Stock}");
            Defer(() => App.Get<Journal>().Add($"committed {Stock}"));
        };

        Work.Run(() => Db.Products.Single().Stock--);

        Assert.Equal(["post 10", "committed 9"], App.Notes);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Events_that_a_hook_drained_in_a_failed_call_are_saved_once_later(Provider provider)
    {
        Start(provider);
        var product = Db.Products.Single();
        product.Stock--;
        product.Events.Enqueue("caller's");

        Work.Fail(() =>
        {
            product.Events.Enqueue("failed");
            Db.SaveChanges();
        });
        Db.SaveChanges();

        Assert.Equal(["caller's"], Saved);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Later_save_does_not_put_back_what_hooks_did_for_a_failed_call(Provider provider)
    {
        Start(provider);
        Save("taken");
        var note = Db.Notes.Single();
        Hooks.BeforeNoteUpdate = () =>
        {
            Hooks.BeforeNoteUpdate = null;
            Db.Note("for the failed call");
        };

        Assert.Throws<DbUpdateException>(() => Work.Run(() => (note.Text, note.CustomerId) = ("failed", 404)));
        note.Text = "later";
        Db.SaveChanges();

        Assert.Equal(["later"], Saved);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Call_that_fails_in_a_Post_hook_leaves_the_save_and_its_entities(Provider provider)
    {
        Start(provider);
        var product = Db.Products.Single();
        var note = Db.Note("outer");
        Hooks.AfterUpdate = () => Work.Run(() =>
        {
            Save("hook's");
            throw new ShopException();
        });

        Work.Run(() => product.Stock--);

        Assert.Equal(["outer"], Saved);
        Assert.Equal((EntityState.Unchanged, EntityState.Unchanged, 9), (Db.Entry(product).State, Db.Entry(note).State, Stock));
    }

    [Theory, PostgreSql]
    public void Call_that_a_Post_hook_has_made_survives_the_hooks_failed_statement(Provider provider)
    {
        Start(provider);
        Hooks.AfterUpdate = () =>
        {
            Work.Run(() => Db.Note("hook's"));
            SwallowFailedStatement();
        };

        Work.Run(() => Db.Products.Single().Stock--);

        Assert.Equal(["hook's"], Saved);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Call_in_a_Pre_hook_needs_a_transaction_to_join(Provider provider)
    {
        Start(provider);
        var note = Work.Get(() => Db.Note("old"));
        Hooks.BeforeNoteUpdate = () =>
        {
            Work.Run(() => Db.Note("hook's"));
            Work.Fail(() => Db.Note("failed"));
        };

        note.Text = "new";
        Assert.Contains("[Pre] hook", Assert.Throws<InvalidOperationException>(() => Db.SaveChanges()).Message);
        Work.Run(() => { });

        Assert.Equal(["hook's", "new"], Saved);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Row_that_a_Post_hook_adds_in_the_markers_own_save_is_in_the_commit(Provider provider)
    {
        Start(provider);
        Hooks.AfterUpdate = () => Db.Note("hook's");

        Work.Run(() => Db.Products.Single().Stock--);

        Assert.Equal(["hook's"], Saved);
        Assert.Empty(Warnings);
    }

    [Theory, Sqlite]
    public void Post_hook_that_changes_its_entity_after_each_save_is_a_warning(Provider provider)
    {
        Start(provider);
        var product = Db.Products.Single();
        Hooks.AfterUpdate = () => product.Size.Height++;

        Work.Run(() => product.Stock--);

        Assert.Equal((9, 2), (Stock, product.Size.Height));
        Assert.Contains("the last one to a Product. Those are not in the commit", Assert.Single(Warnings).Message);
    }

    private Tracker Hooks => Get<Tracker>();

    private void Start(Provider provider) => Start(provider, services => services.AddScoped<Tracker>().AddScoped<NoteTracker>());

    [EventTrackerFor<Product>]
    public sealed class Tracker(ShopDb db)
    {
        public Action? AfterUpdate { get; set; }

        public Action? BeforeNoteUpdate { get; set; }

        [Pre(EntityEvent.Update)]
        public void Drain(Product product)
        {
            while (product.Events.TryDequeue(out var text))
            {
                db.Note(text);
            }
        }

        [Post(EntityEvent.Update)]
        public void Updated() => AfterUpdate?.Invoke();
    }

    [EventTrackerFor<Note>]
    public sealed class NoteTracker(Tracker hooks)
    {
        [Pre(EntityEvent.Update)]
        public void Updating() => hooks.BeforeNoteUpdate?.Invoke();
    }

    public sealed class OnAutofac() : TrackerHookTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : TrackerHookTests(ContainerKind.Microsoft);
}
