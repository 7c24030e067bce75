using System.Reflection;

namespace Interception;

/// <summary>Calls a discovered method by reflection, on the object that the container gave.</summary>
internal static class MethodInvoker
{
    /// <summary>Checks the arguments, and fills in the optional ones that are left off.</summary>
    public static object?[] Bind(ScannedMethod method, object?[] arguments)
    {
        if (method.Info.ContainsGenericParameters)
        {
            throw new InvalidOperationException(
                $"{NameOf(method)} is generic. Resolve its class and call it with type arguments.");
        }

        var parameters = method.Info.GetParameters();
        if (arguments.Length > parameters.Length
            || !Array.TrueForAll(parameters, parameter => IsSupplied(parameter, arguments)))
        {
            var given = string.Join(", ", arguments.Select(TypeNameOf));
            throw new ArgumentException($"{NameOf(method)} cannot be called with ({given}).", nameof(arguments));
        }

        return arguments.Length == parameters.Length
            ? arguments
            : [.. arguments, .. parameters.Skip(arguments.Length).Select(_ => Type.Missing)];
    }

    public static async ValueTask<object?> InvokeAsync(ScannedMethod method, object instance, object?[] arguments)
    {
        var declarations = method.Method.IsInterfaceOnly ? method.Method.Implements : method.Method.Declarations;
        var callable = declarations.FirstOrDefault(declaration => declaration.DeclaringType!.IsInstanceOfType(instance))
            ?? throw new InvalidOperationException(
                $"{NameOf(method)} cannot be reached: "
                + "the container gives a proxy that has only the class's interfaces. "
                + "Add the method to one of them, or build with the build step on.");

        var returned = callable.Invoke(instance, BindingFlags.DoNotWrapExceptions, null, arguments, null);
        if (returned is null || MethodShapes.ShapeOf(method.Info) != MethodShape.Asynchronous)
        {
            return returned;
        }

        var task = returned as Task ?? AsTask(returned);
        await task.ConfigureAwait(false);
        return method.Info.ReturnType.IsGenericType
            ? task.GetType().GetProperty(nameof(Task<>.Result))!.GetValue(task)
            : null;
    }

    private static string NameOf(ScannedMethod method) => Names.Of(method.Class.Type, method.Info);

    private static string TypeNameOf(object? argument) =>
        argument is null ? "null" : Names.Short(Proxy.GetOriginalType(argument.GetType()));

    private static Task AsTask(object valueTask) =>
        (Task)valueTask.GetType().GetMethod(nameof(ValueTask.AsTask))!.Invoke(valueTask, null)!;

    private static bool IsSupplied(ParameterInfo parameter, object?[] arguments) =>
        parameter.Position < arguments.Length
            ? Types.CanHold(MethodShapes.ValueTypeOf(parameter), arguments[parameter.Position])
            : parameter.HasDefaultValue;
}
