namespace System.Runtime.CompilerServices;

/// <summary>
/// Lets the assembly that carries it use another's non-public members. The runtime knows it by its name alone.
/// </summary>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
internal sealed class IgnoresAccessChecksToAttribute(string assemblyName) : Attribute
{
    public string AssemblyName => assemblyName;
}
