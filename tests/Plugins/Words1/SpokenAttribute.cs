namespace Words;

[AttributeUsage(AttributeTargets.All)]
public sealed class SpokenAttribute : Attribute;
