using System.Reflection;
using System.Reflection.Emit;
using Autofac;
using Autofac.Core.Activators.Delegate;

namespace Interception.Autofac;

/// <summary>
/// Recognises <c>Register(c => c.Resolve&lt;X&gt;())</c> by its code. What any other lambda returns shows only when it
/// runs.
/// </summary>
internal static class AliasFactories
{
    private static readonly OpCode[] Plumbing =
        [OpCodes.Nop, OpCodes.Ldarg, OpCodes.Ldloc, OpCodes.Stloc, OpCodes.Br, OpCodes.Br_S, OpCodes.Ret];

    public static bool IsAlias(DelegateActivator activator)
    {
        if (Platform.IsNative
            || WrittenLambdaIn(AutofacInternals.FunctionOf(activator)) is not { Method.DeclaringType: not null } lambda)
        {
            return false;
        }

        return Instruction.Of(lambda.Method).FindAll(instruction => !Plumbing.Contains(instruction.Code)) switch
        {
            [{ Operand: MethodInfo { Name: nameof(ResolutionExtensions.Resolve) } called }] =>
                called.DeclaringType == typeof(ResolutionExtensions)
                    && called.GetParameters().Length == 1
                    && called.ReturnType == activator.LimitType,

            // Register((X x) => x)
            [] => lambda.Method.GetParameters() is [var only] && only.ParameterType == activator.LimitType,
            _ => false,
        };
    }

    // Autofac wraps it in delegates of its own, each of which holds the next.
    private static Delegate? WrittenLambdaIn(Delegate? function)
    {
        if (function?.Target is not { } holder || holder.GetType().Assembly != typeof(ContainerBuilder).Assembly)
        {
            return function;
        }

        var fields = holder.GetType().GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic);
        var captured = fields.Select(field => field.GetValue(holder)).OfType<Delegate>();
        return WrittenLambdaIn(captured.FirstOrDefault(inner => inner != function));
    }
}
