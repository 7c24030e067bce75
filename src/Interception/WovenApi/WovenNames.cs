namespace Interception;

/// <summary>
/// The names by which the library finds what the build step has woven. Compiled assemblies have them, so they cannot
/// change.
/// </summary>
internal static class WovenNames
{
    /// <summary>
    /// A class's private field. It is null in a plain object, and has what a container attaches to any other.
    /// </summary>
    public const string Field = "<Interception>";

    /// <summary>The nested class that holds all else that the step adds to a type.</summary>
    public const string Table = "<Woven>";

    /// <summary>
    /// The table's static method that gives the handles of the woven methods. A method's prologue knows its index
    /// there.
    /// </summary>
    public const string Methods = "Methods";

    /// <summary>
    /// The table's static method that lists the bridges: private methods that implement an interface by only calling
    /// the public one of that name. The table has it if there are any. A native program has no IL to tell them by.
    /// </summary>
    public const string Bridges = "Bridges";

    /// <summary>
    /// A constant that the table has if the class is woven only for the places that no proxy reaches.
    /// </summary>
    public const string Standby = "Standby";
}
