namespace Interception.Frameworks.Tests;

public sealed class TypedClientsWithTwoConstructors : Usage
{
    protected override void Add(IServiceCollection services) => ForSubject(AddClient<Marked>, services);

    protected override void Map(WebApplication app) =>
        app.MapGet("/", (HttpContext context) => ((ISender)context.RequestServices.GetRequiredService(Subject)).Send());

    private static void AddClient<T>(IServiceCollection services)
        where T : class => services.AddHttpClient<T>();

    public interface ISender
    {
        string Send();
    }

    public sealed class GuardOnMethod(HttpClient http, Visit visit) : ISender
    {
        public GuardOnMethod(Visit visit)
            : this(new HttpClient(), visit)
        {
        }

        [UseGuard<DoorGuard>]
        public string Send() => visit.Note("body") + http.BaseAddress;
    }

    [UseGuard<DoorGuard>]
    public sealed class GuardOnClass(HttpClient http, Visit visit) : ISender
    {
        public GuardOnClass(Visit visit)
            : this(new HttpClient(), visit)
        {
        }

        public string Send() => visit.Note("body") + http.BaseAddress;
    }

    [WovenInEitherMode]
    public sealed class Marked(HttpClient http, Visit visit) : ISender
    {
        public Marked(Visit visit)
            : this(new HttpClient(), visit)
        {
        }

        [Traced]
        public string Send() => visit.Note("body") + http.BaseAddress;
    }
}
