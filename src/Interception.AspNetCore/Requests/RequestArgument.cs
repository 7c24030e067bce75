using System.Reflection;

namespace Interception.AspNetCore;

/// <summary>One parameter that a reader fills.</summary>
internal sealed class RequestArgument(string name, Type reader, Func<object, HttpContext, ValueTask<object?>> read)
{
    public string Name => name;

    /// <summary>Matches the reader to the parameter, or adds a problem and gives null.</summary>
    public static RequestArgument? For(
        ScannedMethod action,
        ParameterInfo parameter,
        IFromRequest source,
        WebContainer container,
        List<InterceptionProblem> problems)
    {
        var (reader, wanted) = (source.ReaderType, parameter.ParameterType);
        var given = GenericContracts.ArgumentsOf(reader, typeof(IRequestReader<>));
        var type = given.Contains(wanted) ? wanted : given.Find(wanted.IsAssignableFrom);
        var obstacle = type is null ? Mismatch(reader, given, wanted) : container.CheckComponent(reader);
        if (obstacle is not null)
        {
            var cause = $"{Names.Attribute(source.GetType())} cannot fill '{parameter.Name}': {obstacle.Cause}.";
            var member = Names.Of(action.Class.Type, action.Info);
            problems.Add(new(WebProblemIds.ReaderUnfit, member, cause, $"{obstacle.Fix}.") { IsFatal = true });
            return null;
        }

        var read = typeof(RequestArgument)
            .GetMethod(nameof(ReadAsAsync), BindingFlags.Static | BindingFlags.NonPublic)!
            .MakeGenericMethod(type!);
        return new(parameter.Name!, reader, read.CreateDelegate<Func<object, HttpContext, ValueTask<object?>>>());
    }

    public ValueTask<object?> ReadAsync(HttpContext http) => read(WebContainer.ComponentOf(http, reader), http);

    private static async ValueTask<object?> ReadAsAsync<T>(object reader, HttpContext http) =>
        await ((IRequestReader<T>)reader).ReadAsync(http);

    private static Obstacle Mismatch(Type reader, List<Type> given, Type wanted)
    {
        var fact = given.Count == 0 ? "is not a reader" : $"reads {string.Join(" and ", given.Select(Names.Short))}";
        return new(
            WebProblemIds.ReaderUnfit,
            $"{Names.Short(reader)} {fact}, and the parameter is of type {Names.Short(wanted)}",
            $"Have {Names.Short(reader)} implement IRequestReader<{Names.Short(wanted)}>, "
                + "or change the parameter's type");
    }
}
