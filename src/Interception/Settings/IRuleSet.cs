namespace Interception;

/// <summary>Rules packaged for reuse. Add them with <see cref="InterceptionOptions.Add"/>.</summary>
public interface IRuleSet
{
    /// <summary>Adds the rules to <paramref name="options"/>.</summary>
    void Configure(InterceptionOptions options);
}
