namespace Interception;

/// <summary>The scope that is constructing a proxy which attaches itself.</summary>
internal interface IProxyConnector : IInterceptionScope
{
    /// <param name="proxy">The proxy, at the end of its constructor.</param>
    /// <param name="target">The object that it forwards to, or the proxy again.</param>
    void Connect(object proxy, object target);
}
