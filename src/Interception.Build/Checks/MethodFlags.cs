using Mono.Cecil;

namespace Interception.Build;

/// <summary>
/// Stops the build at a method that the step would change without knowing one of its flags. A new flag can give a
/// method's code another meaning, as that of runtime-async has, and the changed method would then misbehave in silence.
/// </summary>
internal static class MethodFlags
{
    private const MethodImplAttributes AggressiveOptimization = (MethodImplAttributes)0x200;

    private const MethodImplAttributes Known =
        MethodImplAttributes.CodeTypeMask | MethodImplAttributes.Unmanaged | MethodImplAttributes.ForwardRef
        | MethodImplAttributes.PreserveSig | MethodImplAttributes.InternalCall | MethodImplAttributes.Synchronized
        | MethodImplAttributes.NoInlining | MethodImplAttributes.NoOptimization
        | MethodImplAttributes.AggressiveInlining | AggressiveOptimization;

    /// <exception cref="StepException">The method has a flag that the step does not know.</exception>
    public static void Verify(MethodDefinition method)
    {
        var known = RuntimeAsync.IsTask(method.ReturnType.WithoutModifiers()) ? Known | RuntimeAsync.Flag : Known;
        var unknown = (int)(method.ImplAttributes & ~known);
        if (unknown != 0)
        {
            throw new StepException(
                StepIds.UnknownFlags,
                $"{Names.Of(method.DeclaringType)}.{method.Name} has the implementation flag 0x{unknown:X4}, "
                + "which this version of the build step does not know, so changing the method could corrupt it. "
                + "Update Interception, or turn off the compiler feature that sets the flag.");
        }
    }
}
