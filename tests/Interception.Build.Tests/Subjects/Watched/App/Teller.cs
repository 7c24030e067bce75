using Interception;

namespace Watched;

public static class Teller
{
    public static string Ask(Bank bank) => "asked:" + Answer(() => bank.Secret());

    private static string Answer(Func<string> question)
    {
        try
        {
            return question();
        }
        catch (GuardRefusedException)
        {
            return "refused";
        }
    }
}
