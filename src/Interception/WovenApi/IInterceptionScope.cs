using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;

namespace Interception;

/// <summary>
/// For the build step's code only: the scope that is constructing a woven object. The step gives each public
/// constructor of a woven class a copy with this as one more parameter. Do not inject or implement it. A test double in
/// its place makes a plain object.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
[SuppressMessage(
    "Design",
    "CA1040",
    Justification = "A container has to be asked for some type, and only the library can use this one.")]
public interface IInterceptionScope;
