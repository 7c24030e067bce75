namespace Interception;

/// <summary>A <see cref="CastleInterceptorAttribute{TInterceptor}"/> with any type argument.</summary>
internal interface ICastleMarker
{
    /// <summary>Whether it says which method its interceptor wants: the interface's or the class's.</summary>
    bool HasChosenMethod { get; }
}
