namespace Interception;

/// <summary>One <c>[assembly: Apply&lt;T&gt;]</c>, whatever its type argument is.</summary>
internal interface IApplyAttribute
{
    string Glob { get; }

    string[] Exclude { get; }

    Type AttributeType { get; }

    Attribute Create();
}
