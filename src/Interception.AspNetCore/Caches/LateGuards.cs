using System.Runtime.CompilerServices;

namespace Interception.AspNetCore;

/// <summary>The endpoints that have asked a guard after their headers were gone. Their later responses are private from the start.</summary>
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

    // A copy of an endpoint shares its metadata. All that middleware answers counts as one endpoint.
    private static EndpointMetadataCollection KeyOf(Endpoint? endpoint) => endpoint?.Metadata ?? EndpointMetadataCollection.Empty;
}
