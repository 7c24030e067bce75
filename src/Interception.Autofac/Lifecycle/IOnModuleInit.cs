namespace Interception.Autofac;

/// <summary>The first start hook of a module or a singleton.</summary>
public interface IOnModuleInit
{
    /// <summary>Runs once, after those of the imported modules. If it throws, start-up stops.</summary>
    /// <remarks>
    /// Markers on the class do not cover a hook, so a <see cref="CatchErrorAttribute"/> there cannot hide its failure.
    /// </remarks>
    [NoIntercept]
    Task OnModuleInitAsync(CancellationToken cancellationToken);
}
