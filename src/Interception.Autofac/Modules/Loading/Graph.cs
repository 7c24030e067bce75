namespace Interception.Autofac;

/// <summary>Walks imports and dependencies.</summary>
internal static class Graph
{
    /// <summary>
    /// All that can be reached from <paramref name="roots"/>, once each and after what it leads to. A cycle is cut
    /// where it closes.
    /// </summary>
    public static List<T> PostOrder<T>(IEnumerable<T> roots, Func<T, IEnumerable<T>> next)
    {
        var (seen, ordered) = (new HashSet<T>(), new List<T>());
        Visit(roots);
        return ordered;

        void Visit(IEnumerable<T> nodes)
        {
            foreach (var node in nodes.Where(seen.Add))
            {
                Visit(next(node));
                ordered.Add(node);
            }
        }
    }
}
