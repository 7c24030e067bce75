namespace Interception;

/// <summary>Which objects a value in a class's code may be.</summary>
[Flags]
internal enum PossibleObjects
{
    /// <summary>Null, or a new object of another class.</summary>
    None = 0,

    This = 1,

    /// <summary>One from outside, which may be a proxy.</summary>
    Other = 2,

    /// <summary>One of this class that the code has made itself. In a static factory it is the service.</summary>
    New = 4,
}
