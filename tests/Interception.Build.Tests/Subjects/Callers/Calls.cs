using Library;

public sealed class Heir : Client;

public static class Calls
{
    public static string Run() =>
        $"{new Client().Describe()}, {new Client("a").Describe()}, {new Client(retries: 1).Describe()}, {new Batch("a", null).Count()}";
}
