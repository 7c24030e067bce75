using System.Runtime.CompilerServices;

namespace Interception.AspNetCore;

/// <summary>
/// The endpoints that have asked a guard after their headers were sent. Their later responses are private from the
/// start.
/// </summary>
internal sealed class LateGuards
{
    private readonly ConditionalWeakTable<EndpointMetadataCollection, object?> _endpoints = [];
    private volatile bool _hasAny;

    public bool IsEmpty => !_hasAny;

    public void Add(Endpoint? endpoint)
    {
        _endpoints.TryAdd(KeyOf(endpoint), null);
        _hasAny = true;
    }

    public bool Contains(Endpoint? endpoint) => _endpoints.TryGetValue(KeyOf(endpoint), out _);

    // The key is the metadata, which a copy of an endpoint shares. All requests that middleware answers, with no
    // endpoint, count as one endpoint.
    private static EndpointMetadataCollection KeyOf(Endpoint? endpoint) =>
        endpoint?.Metadata ?? EndpointMetadataCollection.Empty;
}
