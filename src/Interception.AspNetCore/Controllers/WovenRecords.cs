using Microsoft.AspNetCore.Mvc.ModelBinding.Metadata;

namespace Interception.AspNetCore;

/// <summary>
/// Tells MVC the written constructor of a woven positional record. MVC binds and validates a record's parameters only
/// if it has a single constructor, and weaving adds another.
/// </summary>
internal sealed class WovenRecords : IBindingMetadataProvider
{
    public void CreateBindingMetadata(BindingMetadataProviderContext context) =>
        context.BindingMetadata.BoundConstructor ??= WovenClass.PositionalConstructorOf(context.Key.ModelType);
}
