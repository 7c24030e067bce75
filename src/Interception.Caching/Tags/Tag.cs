namespace Interception.Caching;

/// <summary>One tag of one call.</summary>
/// <param name="Template">
/// The tag as it is written on the marker. Messages show this, since an argument may be a secret.
/// </param>
/// <param name="Text">The tag with the arguments filled in.</param>
internal readonly record struct Tag(string Template, string Text);
