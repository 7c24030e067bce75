using Interception;

namespace Library;

public interface ISource<out T>
{
    [Seen]
    T Default() => default;
}

[Interceptable]
public sealed class Shapes<T> : ISource<T>
    where T : IComparable<T>
{
    [Seen]
    public int Lend(ref T value, out int count, Span<int> cells, ref ReadOnlySpan<char> text)
    {
        text = text[1..];
        return count = cells[0] = text.Length;
    }

    [Seen]
    public TOther[,] Constrained<TOther>(List<TOther>[] lists, (T, TOther) pair, int? optional = null)
        where TOther : IEquatable<TOther> => new[,] { { pair.Item2 } };

    // Its first instruction is both a loop's start and a try block's.
    [Seen]
    public int Loop(int count)
    {
        do
        {
            try
            {
                count--;
            }
            finally
            {
                count--;
            }
        }
        while (count > 0);
        return count;
    }
}

// Its first constructor takes something made of its own type, and is not the one that copies.
public sealed record Tree(Tree[] Children)
{
    [Seen]
    public int Count() => Children.Length;
}
