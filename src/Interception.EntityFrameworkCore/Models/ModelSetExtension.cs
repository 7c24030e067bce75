using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.EntityFrameworkCore;

/// <summary>Carries a connection's models in its context's options.</summary>
internal sealed class ModelSetExtension(ModelSet models) : IDbContextOptionsExtension
{
    public ModelSet Models => models;

    public DbContextOptionsExtensionInfo Info => field ??= new Description(this);

    public static ModelSet? Find(DbContext context) =>
        context.GetService<IDbContextOptions>().FindExtension<ModelSetExtension>()?.Models;

    public static void Add(DbContextOptionsBuilder options, ModelSet models)
    {
        var core = options.Options.FindExtension<CoreOptionsExtension>() ?? new CoreOptionsExtension();
        if (options.Options.FindExtension<ModelSetExtension>() is null)
        {
            core = Wrap<IModelCacheKeyFactory>(core, typeof(ModelCacheKeyFactory), typeof(ModelSetKeyFactory<>));
            core = Wrap<IModelCustomizer>(core, typeof(RelationalModelCustomizer), typeof(ModelSetCustomizer<>));
        }

        IDbContextOptionsBuilderInfrastructure extensions = options;
        extensions.AddOrUpdateExtension(core);
        extensions.AddOrUpdateExtension(new ModelSetExtension(models));
    }

    public void ApplyServices(IServiceCollection services)
    {
    }

    public void Validate(IDbContextOptions options)
    {
    }

    // The service is wrapped and not replaced, because the application may have replaced it already, as one with a
    // schema for each tenant does.
    private static CoreOptionsExtension Wrap<TService>(CoreOptionsExtension core, Type standard, Type wrapper)
    {
        var inner = core.ReplacedServices?.GetValueOrDefault((typeof(TService), null)) ?? standard;
        return core.WithReplacedService(typeof(TService), wrapper.MakeGenericType(inner));
    }

    // All sets share EF's internal services. EF refuses to make more than twenty copies of those.
    private sealed class Description(ModelSetExtension extension) : DbContextOptionsExtensionInfo(extension)
    {
        public override bool IsDatabaseProvider => false;

        public override string LogFragment => "";

        public override int GetServiceProviderHashCode() => 0;

        public override bool ShouldUseSameServiceProvider(DbContextOptionsExtensionInfo other) => other is Description;

        public override void PopulateDebugInfo(IDictionary<string, string> debugInfo)
        {
        }
    }
}
