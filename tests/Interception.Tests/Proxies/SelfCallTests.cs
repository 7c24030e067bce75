namespace Interception.Tests;

/// <summary>Ways in which an object behind a forwarding proxy would reach its own guarded method.</summary>
public class SelfCallTests
{
    public interface IDocuments
    {
        [UseGuard<GuardTests.Deny>]
        void Delete(int id);
    }

    public interface IBulk : IDocuments
    {
        void DeleteAll() => Delete(1);
    }

    [Theory]
    [InlineData(typeof(Table), "the constructor")]
    [InlineData(typeof(BulkDecorator), "DeleteAll")]
    [InlineData(typeof(OptionalDecorator), "PurgeAsync")]
    [InlineData(typeof(Dispatcher), "Handle")]
    [InlineData(typeof(SelfWired), "Create")]
    [InlineData(typeof(ThroughProperty), "Purge")]
    public void Each_is_refused(Type type, string caller)
    {
        var problem = Assert.Single(Containers.Problems(builder => builder.RegisterInstance(Activator.CreateInstance(type)).As<IDocuments>()));

        Assert.Contains($": {caller} calls the method from inside the object", problem.Cause, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_call_on_the_decorated_object_or_in_the_constructor_is_none(bool isIndirect)
    {
        using var container = Containers.Build(builder => builder.RegisterInstance<IDocuments>(isIndirect ? new Indirect(new Decorator()) : new Decorator()));

        Assert.Throws<GuardRefusedException>(() => container.Resolve<IDocuments>().Delete(1));
    }

    public class Decorator : IDocuments
    {
        public Decorator() => Delete(0);

        public IDocuments Inner { get; init; }

        public void Delete(int id) => Inner?.Delete(id);
    }

    public sealed class Table : Decorator
    {
        public Table() => Command = Delete;

        public Action<int> Command { get; }
    }

    public sealed class SelfWired : Decorator
    {
        public Action<int> Command { get; private set; }

        public static SelfWired Create()
        {
            var made = new SelfWired();
            made.Command = made.Delete;
            return made;
        }
    }

    public sealed class Indirect(IDocuments inner) : IDocuments
    {
        private readonly Action<int> _next = inner.Delete;

        public static void Pass(dynamic other) => other.Delete(1);

        public static void Archive() => ((IDocuments)new Decorator()).Delete(1);

        public void Delete(int id) => _next(id);
    }

    public sealed class ThroughProperty : Decorator
    {
        private dynamic Self => this;

        public void Purge() => Self.Delete(1);
    }

    public sealed class BulkDecorator : Decorator, IBulk;

    public sealed class OptionalDecorator : Decorator
    {
        public async Task PurgeAsync()
        {
            await Task.Yield();
            (Inner ?? this).Delete(1);
        }
    }

    public sealed class Dispatcher : Decorator
    {
        public void Handle(object id) => Delete((dynamic)id);
    }
}
