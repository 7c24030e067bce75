using System.Reflection;

namespace Interception.FluentValidation;

/// <summary>A parameter whose argument a validator can read.</summary>
/// <param name="Position">Its place among the method's parameters.</param>
/// <param name="Name">Its name, with which the path of each of its errors starts.</param>
/// <param name="Type">Its declared type, without <c>ref</c> or <see cref="Nullable{T}"/>.</param>
/// <param name="AcceptsNull">False if it is declared as not nullable.</param>
internal sealed record Input(int Position, string Name, Type Type, bool AcceptsNull)
{
    /// <summary>Whether the declared type says too little to tell at start-up which validators will run.</summary>
    public bool IsOnlyKnownAtCall => Type.IsAbstract || Type.ContainsGenericParameters || Type == typeof(object);

    public static Input[] AllOf(MethodInfo method) =>
    [
        .. from parameter in method.GetParameters()
           let type = parameter.ParameterType.IsByRef
               ? parameter.ParameterType.GetElementType()!
               : parameter.ParameterType
           where !(parameter.IsOut && !parameter.IsIn) && !type.IsByRefLike && !type.IsPointer
               && type != typeof(CancellationToken)
           select new Input(
               parameter.Position,
               parameter.Name ?? $"#{parameter.Position}",
               Nullable.GetUnderlyingType(type) ?? type,
               new NullabilityInfoContext().Create(parameter).WriteState != NullabilityState.NotNull),
    ];

    /// <summary>
    /// The types whose validators judge the argument: the declared one, and the argument's classes that derive from it.
    /// </summary>
    public IEnumerable<Type> TypesOf(object? argument)
    {
        if (!Type.ContainsGenericParameters)
        {
            yield return Type;
        }

        var first = argument?.GetType();
        for (var type = first; type is not null && type != Type && type != typeof(object); type = type.BaseType)
        {
            yield return type;
        }
    }
}
