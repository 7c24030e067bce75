using Mono.Cecil;

namespace Interception.Build;

/// <summary>
/// Gives a nested class, the holder, all the type parameters that a method has: those of its class, and then its own.
/// It then translates the method's types into the holder's type parameters.
/// </summary>
internal sealed class TypeArguments
{
    private readonly MethodDefinition _method;
    private readonly TypeDefinition _holder;

    public TypeArguments(MethodDefinition method, TypeDefinition holder)
    {
        _method = method;
        _holder = holder;
        var originals = OfMethod(method);
        foreach (var original in originals)
        {
            var invariant = original.Attributes & ~GenericParameterAttributes.VarianceMask;
            holder.GenericParameters.Add(new GenericParameter(original.Name, holder) { Attributes = invariant });
        }

        foreach (var (original, copy) in originals.Zip(holder.GenericParameters, (original, copy) => (original, copy)))
        {
            foreach (var constraint in original.Constraints)
            {
                copy.Constraints.Add(new GenericParameterConstraint(InHolder(constraint.ConstraintType)));
            }
        }
    }

    /// <summary>The method's class, as the holder names it.</summary>
    public TypeReference Owner => InHolder(Self(_method.DeclaringType));

    /// <summary>The holder, as the method names it.</summary>
    public TypeReference HolderInMethod => Close(_holder, OfMethod(_method));

    /// <summary>A type as its own code names it.</summary>
    public static TypeReference Self(TypeDefinition type) => Close(type, type.GenericParameters);

    public static FieldReference FieldOf(TypeReference owner, FieldDefinition field) =>
        owner.IsGenericInstance ? new FieldReference(field.Name, field.FieldType, owner) : field;

    public static MethodReference MethodOf(TypeReference owner, MethodDefinition method)
    {
        if (!owner.IsGenericInstance)
        {
            return method;
        }

        var reference = new MethodReference(method.Name, method.ReturnType, owner)
        {
            HasThis = method.HasThis,
            CallingConvention = method.CallingConvention,
        };
        foreach (var parameter in method.Parameters)
        {
            reference.Parameters.Add(new ParameterDefinition(parameter.ParameterType));
        }

        foreach (var parameter in method.GenericParameters)
        {
            reference.GenericParameters.Add(new GenericParameter(parameter.Name, reference));
        }

        return reference;
    }

    /// <summary>The method, as the holder calls it.</summary>
    public MethodReference MethodInHolder()
    {
        var open = MethodOf(Owner, _method);
        if (!_method.HasGenericParameters)
        {
            return open;
        }

        var closed = new GenericInstanceMethod(open);
        foreach (var parameter in _method.GenericParameters)
        {
            closed.GenericArguments.Add(InHolder(parameter));
        }

        return closed;
    }

    public TypeReference InHolder(TypeReference type) => type switch
    {
        _ when !_holder.HasGenericParameters || !type.ContainsGenericParameter => type,
        GenericParameter { Type: GenericParameterType.Type } parameter => _holder.GenericParameters[parameter.Position],
        GenericParameter parameter =>
            _holder.GenericParameters[_method.DeclaringType.GenericParameters.Count + parameter.Position],
        GenericInstanceType generic => Close(generic.ElementType, generic.GenericArguments.Select(InHolder)),
        ArrayType array => ArrayLike(array, InHolder(array.ElementType)),
        ByReferenceType reference => new ByReferenceType(InHolder(reference.ElementType)),
        PointerType pointer => new PointerType(InHolder(pointer.ElementType)),
        RequiredModifierType modified =>
            new RequiredModifierType(modified.ModifierType, InHolder(modified.ElementType)),
        OptionalModifierType modified =>
            new OptionalModifierType(modified.ModifierType, InHolder(modified.ElementType)),
        FunctionPointerType function => InHolder(function),
        _ => type,
    };

    private static List<GenericParameter> OfMethod(MethodDefinition method) =>
        [.. method.DeclaringType.GenericParameters, .. method.GenericParameters];

    private static TypeReference Close(TypeReference definition, IEnumerable<TypeReference> arguments)
    {
        var closed = new GenericInstanceType(definition);
        foreach (var argument in arguments)
        {
            closed.GenericArguments.Add(argument);
        }

        return closed.HasGenericArguments ? closed : definition;
    }

    private static ArrayType ArrayLike(ArrayType original, TypeReference element)
    {
        var array = new ArrayType(element, original.Rank);
        for (var i = 0; !original.IsVector && i < original.Rank; i++)
        {
            array.Dimensions[i] = original.Dimensions[i];
        }

        return array;
    }

    private FunctionPointerType InHolder(FunctionPointerType function)
    {
        var copy = new FunctionPointerType
        {
            CallingConvention = function.CallingConvention,
            ReturnType = InHolder(function.ReturnType),
        };
        foreach (var parameter in function.Parameters)
        {
            copy.Parameters.Add(new ParameterDefinition(InHolder(parameter.ParameterType)));
        }

        return copy;
    }
}
