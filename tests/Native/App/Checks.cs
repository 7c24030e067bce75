using Interception.Resilience;
using Microsoft.Extensions.Configuration;
using static Native.Containers;
#if RULES
using Packaged = Castle.Core.Logging.NullLogFactory;
#endif

namespace Native;

internal sealed class Checks(Containers containers)
{
    public async Task ShapesAsync()
    {
        var shapes = containers.Make<Shapes>();
        Expect.Equal("Add 3", Noted(() => shapes.Add(1, 2)));
        Expect.Equal("LaterAsync 2", await NotedAsync(async () => (await shapes.LaterAsync()).Y));
        Expect.Equal("PriceAsync 7", await NotedAsync(async () => await shapes.PriceAsync()));
        Expect.Equal("EchoAsync (1, a)", await NotedAsync(async () => await shapes.EchoAsync((1, 'a'))));
        Expect.Equal("EchoAsync text", await NotedAsync(async () => await shapes.EchoAsync("text")));
        Expect.Equal("Echo Friday", Noted(() => shapes.Echo(DayOfWeek.Friday)));
        Expect.Equal("Echo text", await NotedAsync(async () => await shapes.Echo(Task.FromResult("text"))));
        Expect.Equal("False", Noted(() => shapes.Bytes() is null));
        Expect.Equal("Bytes first item 1", Noted(() => shapes.Bytes().Single()));
        Expect.Equal("PointsAsync 4", await NotedAsync(async () => (await shapes.PointsAsync().SingleAsync()).Y));
        Expect.Equal("TryCount 3", Noted(() => shapes.TryCount("abc", out var count) ? count : 0));
        Expect.Equal("FindAsync 9", await NotedAsync(async () => await containers.Make<Store<ushort>>().FindAsync(9)));
        Expect.Equal("SetAmbient (5, )", Noted(() =>
        {
            shapes.SetAmbient(5);
            return (Shapes.Ambient.Value, NotedAttribute.Own.Value);
        }));
    }

    public async Task AspectsAsync()
    {
        var aspects = containers.Make<Aspects>();
        Expect.Equal("gold", Noted(() => aspects.Open("ann")));
        Expect.Contains(nameof(GuardRefusedException), Noted(() => aspects.Open("bob")));
        Expect.Equal("Aspects.FailAsync failed 0", await NotedAsync(async () => (await aspects.FailAsync()).X));
        Expect.Equal("Aspects.Fail failed 8", Noted(() => aspects.Fail(out _)));
        Expect.Contains("Retry 1 of 3 follows in 0 ms 1", await NotedAsync(async () => (await aspects.FlakyAsync(new([true, false]), default)).X));
        Expect.Equal("4", Noted(() => aspects.Twice(2)));
        Expect.Equal("placed", Noted(() => aspects.Place(new() { Lines = [new(1)] })));
        Expect.Contains("order.Lines[0].Count: The field Count must be between", Noted(() => aspects.Place(new() { Lines = [new(0)] })));
        Expect.Contains("order.Extra.Item2.City: The City field is required", Noted(() => aspects.Place(new() { Extra = (1, new Address()) })));
        Expect.Contains("(user: ann, pin: ***, proof: Envelope { Content = 1 })", Pay(new Envelope(1)));
        Expect.Contains("proof: ***", Pay(new Envelope(new Card("4111"))));
        Expect.Contains("proof: ***", Pay(new { Inside = (object)(1, (object)new Card("4111")) }));

        string Pay(object proof) => Noted(() =>
        {
            aspects.Pay("ann", "1234", proof);
            return null;
        });
    }

    public async Task ResultsAsync()
    {
        var replies = containers.Make<Replies>(DeclareReplies);
        Expect.Contains("Replies.Echo completed", Noted(() => replies.Echo(new(1, null)).Value));
        Expect.Contains("Replies.Echo failed", Noted(() => replies.Echo(new(1, "no")).Value));
        Expect.Contains("Replies.Swallowed recovered", Noted(() => replies.Swallowed()));
        Expect.Contains("Retry 1 of 3 follows in 0 ms 2", await NotedAsync(async () => (await replies.NextAsync(new([new(1, "busy"), new(2, null)]))).Value));
        Expect.Equal("Replies.FailAsync failed IOException", await NotedAsync(async () => (await replies.FailAsync()).Problem));
        Expect.Equal("GuardRefusedException", Noted(() => replies.Open("bob").Problem));
        Expect.Contains("the original exception goes on IOException", Noted(() => replies.NeedsConversion().Problem));
        Expect.Contains("INT026  options.Results.UseConventions()", Noted(() => containers.Make<Replies>(options => options.Results.UseConventions())));

        static void DeclareReplies(InterceptionOptions options) => options.Results.Add<IReply>(
            reply => reply.Problem is not null,
            isTransient: reply => reply.Problem == "busy",
            fromError: error => new Reply<int>(0, error.GetType().Name),
            fromRejection: error => new Reply<int>(0, error.GetType().Name));
    }

    public void Coverage()
    {
        var shapes = containers.Make(factory: () => new Shapes());
        Expect.Equal("plain", Noted(shapes.ToString));
        Expect.Equal("CompareTo 0", Noted(() => ((IComparable<Shapes>)shapes).CompareTo(shapes)));
        Expect.Equal("Measure 1", Noted(() => ((IMeasure)shapes).Measure(new(1, 2))));

        var heir = containers.Make<Heir>();
        Expect.Equal("FindAsync 2", Noted(() => heir.FindAsync(2).AsTask().Result));
        Expect.Equal("Promised 4", Noted(() => heir.Promised()));
        Expect.Equal("Default 5", Noted(() => ((IContract)heir).Default()));
        Expect.Equal("Generic 7", Noted(() => ((IContract)heir).Generic(7)));
    }

    // In none of these may the marker vanish in silence.
    public void Problems()
    {
        Expect.Contains("INT003  Native.FireAndForget.Run()", Noted(() => containers.Make<FireAndForget>()));
        Expect.Contains("INT001  Unwoven.Marked.Run()", Noted(() => containers.Make<Unwoven.Marked>()));
        Expect.Contains("INT001  Unwoven.Marked.Run()", Noted(() => containers.Make<object>(factory: () => new Unwoven.Marked())));
    }

    public void Settings()
    {
        Expect.Equal("Sunday 1", Noted(() => containers.Make<PlaceCase>().Run()));
        Expect.Equal("2", Noted(() => containers.Make<SparedCase>().Run()));
        Expect.Contains("GuardRefusedException", Noted(() => containers.Make<Locked>().Run()));
        Expect.Equal("1", Noted(() => containers.Make<PlaceCase>(options => options.Disable<RankedAttribute>()).Run()));
        Expect.Contains("Retry 2 of 2", Noted(() => containers.Make<Flaky>(RetryTwice).Run()));
        Expect.Contains("Retry 4 of 4", Noted(() => containers.Make<Flaky>(Bind("Markers:Retry:Retries", "4")).Run()));
        Expect.Equal("Friday 1", RunWith("For:Native.PlaceCase.Run:Ranked:Level", "friday"));
        Expect.Equal("1", RunWith("Markers:Ranked:Enabled", "false"));
        Expect.Contains("Did you mean Level?", RunWith("Markers:Ranked:Levl", "Friday"));
        Expect.Contains("Did you mean Ranked?", RunWith("Markers:Rankt:Level", "Friday"));
        Expect.Contains("Did you mean Native.PlaceCase?", RunWith("For:Native.PlaseCase:Ranked:Level", "Friday"));

        string RunWith(string key, string value) => Noted(() => containers.Make<PlaceCase>(Bind(key, value)).Run());

        static void RetryTwice(InterceptionOptions options) => options.Override<RetryAttribute>(retry => retry.Retries = 2);

        static Action<InterceptionOptions> Bind(string key, string value) =>
            options => options.Bind(new ConfigurationBuilder().AddInMemoryCollection([new(key, value)]).Build());
    }

#if RULES
    public void Rules()
    {
        Expect.Equal("Fetch 6", Noted(() => containers.Make<ByRule>(NoteFetches).Fetch()));
        Expect.Contains("INT001  Unwoven.Unmarked.Fetch()", Noted(() => containers.Make<Unwoven.Unmarked>(NoteFetches)));
        Expect.Contains("INT001  Native.Plain.Run()", Noted(() => containers.Make<Plain>(NoteAll<Plain>)));
        Expect.Contains("  Castle.Core.Logging.NullLogFactory", Noted(() => containers.Make<Packaged>(NoteAll<Packaged>)));
        Expect.Contains("InterceptionException", Noted(() => containers.Make<Packaged>(RequireUnderWarn)));
        Expect.Contains("appends nothing to these: Castle.Core.Logging.NullLogFactory", Noted(() => containers.Make<Packaged>(NoteFetches)));
    }

    private static void NoteFetches(InterceptionOptions options) => options.ForMethods(method => method.Name == "Fetch").Append(new NotedAttribute());

    private static void RequireUnderWarn(InterceptionOptions options)
    {
        options.OnProblem = ProblemAction.Warn;
        options.ForClassesAssignableTo<Packaged>().Append(new PermittedAttribute());
    }

    private static void NoteAll<T>(InterceptionOptions options) => options.ForClassesAssignableTo<T>().Append(new NotedAttribute());

    private sealed class PermittedAttribute : MarkerAttribute
    {
        protected override void Configure(MarkerContext context)
        {
            context.IsMandatory = true;
            context.Use(new NotedAttribute());
        }
    }
#endif
}
