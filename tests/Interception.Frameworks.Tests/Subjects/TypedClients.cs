namespace Interception.Frameworks.Tests;

/// <summary>The client calls the marked method on itself.</summary>
public sealed class TypedClients : Usage
{
    protected override void Add(IServiceCollection services) => ForSubject(AddClient<Marked>, services);

    protected override void Map(WebApplication app) =>
        app.MapGet("/", (HttpContext context) => ((ICaller)context.RequestServices.GetRequiredService(Subject)).Call());

    private static void AddClient<T>(IServiceCollection services)
        where T : class => services.AddHttpClient<T>();

    public interface ICaller
    {
        [NoIntercept]
        string Call();
    }

    public sealed class GuardOnMethod(HttpClient http, Visit visit) : ICaller
    {
        public string Call() => Send();

        [UseGuard<DoorGuard>]
        public string Send() => visit.Note("body") + http.BaseAddress;
    }

    [UseGuard<DoorGuard>]
    public sealed class GuardOnClass(HttpClient http, Visit visit) : ICaller
    {
        public string Call() => Send();

        public string Send() => visit.Note("body") + http.BaseAddress;
    }

    [WovenInEitherMode]
    public sealed class Marked(HttpClient http, Visit visit) : ICaller
    {
        public string Call() => Send();

        [Traced]
        public string Send() => visit.Note("body") + http.BaseAddress;
    }
}
