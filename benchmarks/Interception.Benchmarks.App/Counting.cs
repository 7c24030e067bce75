namespace App;

/// <summary>How the benchmark calls a generated class without reflection.</summary>
public interface IRunnable
{
    int Run(int value);
}

#if MARKED
[AttributeUsage(AttributeTargets.Class)]
public sealed class CountAttribute : Interception.AspectAttribute
{
    public const int CallsOfRun = 2;

    public static int Calls { get; private set; }

    public override async ValueTask<T> InterceptAsync<T>(Interception.Invocation<T> call)
    {
        try
        {
            return await call.ProceedAsync();
        }
        finally
        {
            Calls++;
        }
    }
}
#else
[AttributeUsage(AttributeTargets.Class)]
public sealed class CountAttribute : Attribute
{
    public const int CallsOfRun = 0;

    public static int Calls => 0;
}
#endif
