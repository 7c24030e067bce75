namespace Interception.Caching;

/// <summary>A value cannot be written whole. The message names types and members, and never holds a value.</summary>
internal sealed class NotCopyableException(string why) : Exception(why);
