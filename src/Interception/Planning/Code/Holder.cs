namespace Interception;

/// <summary>Which objects a value in a class's code may be.</summary>
[Flags]
internal enum Holder
{
    /// <summary>Null, or one that the code has made itself.</summary>
    None = 0,

    This = 1,

    /// <summary>One from outside, which may be a proxy.</summary>
    Other = 2,
}
