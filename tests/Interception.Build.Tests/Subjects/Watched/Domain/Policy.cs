namespace Watched;

public static class Policy
{
    public static bool Covers(string method) => method == "None";
}
