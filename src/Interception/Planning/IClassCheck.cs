namespace Interception;

/// <summary>
/// An attribute that is no marker, but can be misused in ways that would leave it without effect. A registered class
/// that has one, on itself or on a method, is checked like a marked class, whether or not the attribute's package was
/// set up.
/// </summary>
internal interface IClassCheck
{
    /// <summary>The problems of the whole class. Called once for each class and attribute type.</summary>
    IEnumerable<InterceptionProblem> Check(ClassMetadata metadata);
}
