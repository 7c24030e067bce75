using System.Reflection;
using System.Reflection.Emit;

namespace Interception.Benchmarks;

/// <summary>Writes an assembly of marked classes with eight methods each, whose signatures vary as an application's do.</summary>
internal static class SampleApplication
{
    private static readonly Type[] Simple = [typeof(int), typeof(long), typeof(bool), typeof(string), typeof(Guid), typeof(CancellationToken)];

    public static void Write(string path, int classes)
    {
        var assembly = new PersistedAssemblyBuilder(new AssemblyName("SampleApplication"), typeof(object).Assembly);
        var module = assembly.DefineDynamicModule("SampleApplication");
        var random = new Random(1);
        for (var i = 0; i < classes; i++)
        {
            var model = module.DefineType($"Sample.Model{i}", TypeAttributes.Public);
            var service = module.DefineType($"Sample.Service{i}", TypeAttributes.Public);
            service.SetCustomAttribute(new CustomAttributeBuilder(typeof(CountAttribute).GetConstructors()[0], []));
            service.DefineDefaultConstructor(MethodAttributes.Public);
            service.AddInterfaceImplementation(typeof(IRunnable));
            Type[] results = [typeof(void), typeof(bool), typeof(string), model, typeof(Task), typeof(Task<>).MakeGenericType(model)];
            var signatures = Enumerable.Range(0, 7).Select(_ => (Result: results[random.Next(results.Length)], Parameters: random.GetItems<Type>([.. Simple, model], random.Next(4)))).ToList();
            var methods = signatures.Select((signature, m) => Define(service, $"Method{m}", signature.Result, signature.Parameters)).ToList();
            Define(service, nameof(IRunnable.Run), typeof(int), [typeof(int)], il => Call(il, methods[0], signatures[0].Parameters));

            model.CreateType();
            service.CreateType();
        }

        assembly.Save(path);
    }

    // Run has one signature in all classes. That alone would flatter a library that generates a type for each signature.
    private static void Call(ILGenerator il, MethodBuilder method, Type[] parameters)
    {
        il.Emit(OpCodes.Ldarg_0);
        Array.ForEach(parameters, parameter => il.Emit(OpCodes.Ldloc, il.DeclareLocal(parameter)));
        il.Emit(OpCodes.Callvirt, method);
        if (method.ReturnType != typeof(void))
        {
            il.Emit(OpCodes.Pop);
        }
    }

    private static MethodBuilder Define(TypeBuilder type, string name, Type result, Type[] parameters, Action<ILGenerator>? work = null)
    {
        var method = type.DefineMethod(name, MethodAttributes.Public | MethodAttributes.Virtual | MethodAttributes.NewSlot | MethodAttributes.HideBySig, result, parameters);
        for (var i = 1; i <= parameters.Length; i++)
        {
            method.DefineParameter(i, ParameterAttributes.None, $"argument{i}");
        }

        var il = method.GetILGenerator();
        work?.Invoke(il);
        if (result != typeof(void))
        {
            il.Emit(result.IsPrimitive ? OpCodes.Ldc_I4_1 : OpCodes.Ldnull);
        }

        il.Emit(OpCodes.Ret);
        return method;
    }
}

/// <summary>How the benchmark calls a sample class without reflection.</summary>
public interface IRunnable
{
    int Run(int value);
}
