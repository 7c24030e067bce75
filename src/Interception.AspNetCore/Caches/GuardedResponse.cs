using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.OutputCaching;
using Microsoft.AspNetCore.ResponseCaching;
using Microsoft.Extensions.Primitives;

namespace Interception.AspNetCore;

/// <summary>
/// Keeps one response out of shared caches once a guard is asked, since a cache would give it to the next caller
/// without asking the guard. It wraps the server's response feature, because every cache reads the headers before it
/// stores them. That read is the one moment that comes after the app's last change, wherever the guard and the cache
/// are in the pipeline.
/// </summary>
internal sealed class GuardedResponse(IFeatureCollection features, IHttpResponseFeature server, LateGuards lateGuards)
    : IHttpResponseFeature
{
    private volatile bool _isGuarded;
    private volatile bool _isTooLate;
    private volatile bool _hasEnded;
    private StringValues _privateCacheControl;

    public IHeaderDictionary Headers
    {
        get
        {
            DisableOutputCache();

            // A missing header stays missing until the start, so that the app can still add its own.
            if (!server.HasStarted && MustBePrivate && server.Headers.CacheControl.Count > 0)
            {
                MakeHeadersPrivate();
            }

            return server.Headers;
        }

        set => server.Headers = value;
    }

    public int StatusCode { get => server.StatusCode; set => server.StatusCode = value; }

    public string? ReasonPhrase { get => server.ReasonPhrase; set => server.ReasonPhrase = value; }

    [Obsolete("Use IHttpResponseBodyFeature.Stream.")]
    public Stream Body { get => server.Body; set => server.Body = value; }

    public bool HasStarted => server.HasStarted;

    private Endpoint? Endpoint => features.Get<IEndpointFeature>()?.Endpoint;

    private bool MustBePrivate => _isGuarded || (!lateGuards.IsEmpty && lateGuards.Contains(Endpoint));

    // Whether it is too late to change the headers. Response caching reads them at the first write, which a buffer
    // further out may keep from the server. It then sets the Date header, which is the sign looked for here.
    private bool AreHeadersTaken =>
        server.HasStarted || (features.Get<IResponseCachingFeature>() is not null && server.Headers.Date.Count > 0);

    public void OnStarting(Func<object, Task> callback, object state) => server.OnStarting(callback, state);

    public void OnCompleted(Func<object, Task> callback, object state) => server.OnCompleted(callback, state);

    /// <summary>
    /// Starts to watch the response. Call it before the app runs: the <c>OnStarting</c> callback that is added first is
    /// the last to see the headers.
    /// </summary>
    public void Begin()
    {
        features.Set(this);
        features.Set<IHttpResponseFeature>(this);
        server.OnStarting(static response => ((GuardedResponse)response).FinishHeaders(), this);
    }

    /// <summary>Stops watching, since the server may now use the features for another request.</summary>
    public void End() => _hasEnded = true;

    /// <summary>
    /// Says that a guard is about to be asked. It changes no header, since the request may be doing so on another
    /// thread.
    /// </summary>
    /// <exception cref="InvalidOperationException">The response has already been offered to shared caches.</exception>
    public void KeepPrivate()
    {
        if (_isGuarded || _hasEnded)
        {
            return;
        }

        if (AreHeadersTaken)
        {
            _isTooLate |= CacheControl.InvitesSharing(server.Headers);
            lateGuards.Add(Endpoint);
        }

        if (_isTooLate)
        {
            throw new InvalidOperationException(
                "A guarded method was called after the response had started with headers that let shared caches "
                + "store it, so the call is stopped. "
                + "Make the call before the first write, or give the response 'Cache-Control: private'.");
        }

        _isGuarded = true;
        DisableOutputCache();
    }

    private Task FinishHeaders()
    {
        if (MustBePrivate)
        {
            MakeHeadersPrivate();
        }

        return Task.CompletedTask;
    }

    // The output cache ignores Cache-Control. This also keeps it from handing the response to requests that wait for
    // it.
    private void DisableOutputCache()
    {
        if (_isGuarded)
        {
            features.Get<IOutputCacheFeature>()?.Context.AllowCacheStorage = false;
        }
    }

    private void MakeHeadersPrivate()
    {
        var current = server.Headers.CacheControl;
        if (current.Count == 0 || current != _privateCacheControl)
        {
            server.Headers.CacheControl = _privateCacheControl = CacheControl.MadePrivate(current);
        }
    }
}
