namespace Interception.Benchmarks;

/// <summary>One thing to time.</summary>
/// <param name="Work">What is done. Its contenders are compared with the first of them.</param>
/// <param name="Contender">Who does it.</param>
/// <param name="Counts">How often one run has to count, which shows that the interceptors really ran.</param>
/// <param name="Prepare">Gives the operation.</param>
internal sealed record Case(string Work, string Contender, int Counts, Func<Func<int>> Prepare)
{
    public static IEnumerable<Case> All => [.. CallCases.All, .. ContainerCases.All, .. AspectCases.All];

    public static Case Of<T>(string work, string contender, int counts, Func<T> make, Func<T, Func<int>> call) =>
        new(work, contender, counts, () => call(make()));

    public static int Wait(ValueTask<int> pending) => pending.IsCompleted ? pending.Result : pending.AsTask().Result;

    public override string ToString() => $"{Work}: {Contender}";
}
