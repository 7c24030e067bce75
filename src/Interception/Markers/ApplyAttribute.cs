namespace Interception;

/// <summary>
/// Counts as <typeparamref name="TAttribute"/> written on each class of this assembly that matches a glob, for the
/// container, the build step and the analyzers: <c>[assembly: Apply&lt;LogAttribute&gt;("Shop.**.*Handler")]</c>.
/// What a class has written on it is nearer, so <see cref="NoInterceptAttribute"/> there keeps an applied marker away.
/// </summary>
/// <typeparam name="TAttribute">The attribute, made with no arguments. A composite can carry settings.</typeparam>
/// <param name="glob">
/// A namespace and class name, where <c>*</c> stands for any text in one part and <c>**</c> for any parts.
/// If it matches no class, the build fails.
/// </param>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
public sealed class ApplyAttribute<TAttribute>(string glob) : Attribute, IApplyAttribute
    where TAttribute : Attribute, new()
{
    /// <summary>Selects the classes.</summary>
    public string Glob => glob;

    /// <summary>Globs of classes to leave out. Such a class still inherits what its base class gets.</summary>
    public string[] Exclude { get; set; } = [];

    Type IApplyAttribute.AttributeType => typeof(TAttribute);

    Attribute IApplyAttribute.Create() => new TAttribute();
}
