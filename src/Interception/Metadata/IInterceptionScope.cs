using System.Diagnostics.CodeAnalysis;

namespace Interception;

/// <summary>
/// The scope that is constructing a woven object. The build step gives each public constructor of a woven class a twin with
/// this as one more parameter, which a container with interception supplies. A test double in its place makes a plain object.
/// </summary>
[SuppressMessage("Design", "CA1040", Justification = "A container has to be asked for some type, and only the library can use this one.")]
public interface IInterceptionScope;
