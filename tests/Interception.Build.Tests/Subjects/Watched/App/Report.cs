using Autofac;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.Extensions.Logging.Abstractions;

namespace Watched;

public sealed class Report(IContainer container) : IServiceProvider
{
    public object GetService(Type serviceType) => container.ResolveOptional(serviceType);

    public async Task<string> ReadAsync()
    {
        await using var renderer = new HtmlRenderer(this, NullLoggerFactory.Instance);
        var page = await renderer.Dispatcher.InvokeAsync(async () => (await renderer.RenderComponentAsync<Receipt>()).ToHtmlString());
        return $"{Teller.Ask(container.Resolve<Bank>())} {container.Resolve<Vault>().Secret()} {container.Resolve<Ledger>().Read()} {page}";
    }
}
