namespace Interception.Build;

/// <summary>The values of the MSBuild property of this name.</summary>
internal enum InterceptionMode
{
    Proxy,
    Woven,
}
