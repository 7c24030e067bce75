#nullable enable
using ErrorOr;
using FluentValidation;
using Interception.FluentValidation;

namespace Interception.Aspects.Tests.Validation;

public abstract class FluentValidateTests(ContainerKind kind) : OnContainer(kind)
{
    public sealed class OnAutofac() : FluentValidateTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : FluentValidateTests(ContainerKind.Microsoft);

    // begin-snippet: fluent-validate
    public record Booking(string Guest, int Nights);

    public sealed class BookingValidator : AbstractValidator<Booking>
    {
        public BookingValidator()
        {
            RuleFor(booking => booking.Guest).NotEmpty().WithMessage("Name the guest.");
            RuleFor(booking => booking.Nights).InclusiveBetween(1, 30).WithMessage("Stay 1 to 30 nights.");
        }
    }

    [FluentValidate]
    public sealed class Hotel
    {
        public int Book(Booking booking) => booking.Nights;
    }
    // end-snippet

    public sealed record GroupBooking(string Guest, int Nights, int Rooms) : Booking(Guest, Nights);

    public sealed class Trim : IPipe<Booking>
    {
        public ValueTask<Booking> TransformAsync(Booking value, PipeContext context) =>
            new(value with { Nights = Math.Min(value.Nights, 30) });
    }

    [FluentValidate]
    public sealed class Desk(Journal journal)
    {
        public async Task SwapAsync(Booking first, Booking? second, string note, CancellationToken token)
        {
            await Task.Yield();
            journal.Add(note);
        }

        public T Echo<T>(T value) => value;

        public int Shorten([Pipe<Trim>] Booking booking) => booking.Nights;

        public int Measure(in Booking booking, int? floor, ReadOnlySpan<char> note, out Booking copy) =>
            (copy = booking).Nights;

        public Task<ErrorOr<int>> PriceAsync(Booking booking) => Task.FromResult<ErrorOr<int>>(booking.Nights);

        public int Count() => 1;
    }

    public sealed class NoArgument
    {
        [FluentValidate]
        public bool Run(CancellationToken token) => token.CanBeCanceled;
    }

    public sealed class OnMethod
    {
        [FluentValidate]
        public int Run(Booking booking) => booking.Nights;
    }

    [AttributeUsage(AttributeTargets.Method)]
    public sealed class CheckedAttribute : CompositeAttribute
    {
        public override IEnumerable<Attribute> Expand() => [new FluentValidateAttribute()];
    }

    public sealed class Lenient
    {
        [Checked]
        public int ByComposite(int id) => id;

        [FluentValidate]
        public object OfAnyType(object command) => command;
    }

    private static Booking Good => new("Ann", 2);

    [Fact]
    public async Task A_valid_argument_passes_and_an_invalid_one_is_rejected_with_each_reason_under_its_path()
    {
        await using var app = Build(services =>
        {
            // begin-snippet: fluent-validate-setup
            services.AddScoped<IValidator<Booking>, BookingValidator>();
            services.AddScoped<Hotel>();
            // end-snippet
        });
        await using var scope = app.Services.CreateAsyncScope();
        var hotel = scope.ServiceProvider.GetRequiredService<Hotel>();

        Assert.Equal(2, hotel.Book(Good));
        var rejection = Assert.Throws<ArgumentRejectedException>(() => hotel.Book(new("", 0)));

        Assert.Equal(["booking.Guest: Name the guest.", "booking.Nights: Stay 1 to 30 nights."], Reasons(rejection));
        Assert.Equal("booking", rejection.ParamName);
    }

    [Fact]
    public async Task Each_validator_of_each_argument_runs_once_with_the_calls_token()
    {
        using var cancellation = new CancellationTokenSource();
        var tokens = new List<CancellationToken>();
        var vacancy = new InlineValidator<Booking>();
        vacancy.RuleFor(booking => booking).MustAsync(async (_, token) =>
        {
            await Task.Yield();
            tokens.Add(token);
            return false;
        }).WithMessage("Full.");
        await using var app = BuildDesk(vacancy);

        var rejection = await Assert.ThrowsAsync<ArgumentRejectedException>(
            () => app.Get<Desk>().SwapAsync(new("", 1), Good, "ran", cancellation.Token));

        Assert.Equal(["first.Guest: Name the guest.", "first: Full.", "second: Full."], Reasons(rejection));
        Assert.Equal([cancellation.Token, cancellation.Token], tokens);
        Assert.Empty(app.Notes);
    }

    [Fact]
    public async Task An_asynchronous_rule_serves_a_synchronous_method()
    {
        var slow = new InlineValidator<Booking>();
        slow.RuleFor(booking => booking.Guest).MustAsync(async (guest, _) => await Task.Run(() => guest == "Ann"));
        await using var app = BuildDesk(slow);

        Assert.Equal(Good, app.Get<Desk>().Echo(Good));
        Assert.Throws<ArgumentRejectedException>(() => app.Get<Desk>().Echo(Good with { Guest = "Bob" }));
    }

    [Fact]
    public async Task Null_is_rejected_only_where_the_parameter_is_not_nullable_and_has_a_validator()
    {
        await using var app = BuildDesk<Booking>();

        await app.Get<Desk>().SwapAsync(Good, null, null!, default);
        var rejection = await Assert.ThrowsAsync<ArgumentRejectedException>(
            () => app.Get<Desk>().SwapAsync(null!, null, "", default));

        Assert.Equal(["first: 'first' must not be null."], Reasons(rejection));
    }

    [Fact]
    public async Task The_validators_of_the_arguments_own_class_run_too_and_an_included_one_reports_once()
    {
        var group = new InlineValidator<GroupBooking>();
        group.Include(new BookingValidator());
        group.RuleFor(booking => booking.Rooms).GreaterThan(1).WithMessage("Take two rooms.");
        await using var app = BuildDesk(group);

        var rejection = Assert.Throws<ArgumentRejectedException>(() => app.Get<Desk>().Shorten(new GroupBooking("", 1, 1)));

        Assert.Equal(["booking.Guest: Name the guest.", "booking.Rooms: Take two rooms."], Reasons(rejection));
    }

    [Fact]
    public async Task It_runs_after_the_pipes_and_leaves_alone_what_it_cannot_read()
    {
        var floors = new InlineValidator<int>();
        floors.RuleFor(floor => floor).LessThan(9).WithMessage("Too high.");
        await using var app = BuildDesk(floors);
        var desk = app.Get<Desk>();

        Assert.Equal((30, 2, 1), (desk.Shorten(new("Ann", 99)), desk.Measure(Good, null, "note", out _), desk.Count()));
        var rejection = Assert.Throws<ArgumentRejectedException>(() => desk.Measure(new("", 1), 9, "note", out _));
        Assert.Equal(["booking.Guest: Name the guest.", "floor: Too high."], Reasons(rejection));
    }

    [Fact]
    public async Task A_rejection_comes_back_as_a_declared_result()
    {
        await using var app = Build(
            services => services.AddTransient<Desk>().AddTransient<IValidator<Booking>, BookingValidator>(),
            options => options.Results.Add<IErrorOr>(
                result => result.IsError,
                fromRejection: error => Error.Validation(((ArgumentRejectedException)error).Errors.Keys.Single())));

        Assert.Equal("booking.Nights", (await app.Get<Desk>().PriceAsync(new("Ann", 0))).FirstError.Code);
    }

    [Theory]
    [InlineData(typeof(NoArgument), "the method has no argument to validate")]
    [InlineData(typeof(OnMethod), "no validator is registered for any of its arguments (booking)")]
    public void Written_on_a_method_with_nothing_to_validate_it_stops_start_up(Type service, string cause) =>
        Assert.Contains(cause, Assert.Single(Problems(services => services.AddTransient(service))).Cause);

    [Fact]
    public async Task A_scoped_validator_a_composite_and_an_open_parameter_type_do_not_stop_start_up()
    {
        await using var app = Build(services =>
            services.AddScoped<OnMethod>().AddScoped<Lenient>().AddScoped<IValidator<Booking>, BookingValidator>());
        await using var scope = app.Services.CreateAsyncScope();
        var lenient = scope.ServiceProvider.GetRequiredService<Lenient>();

        Assert.Equal(1, lenient.ByComposite(1));
        Assert.Throws<ArgumentRejectedException>(() => lenient.OfAnyType(new Booking("", 0)));
    }

    [Fact]
    public void Proxy_Create_takes_the_validators_among_its_arguments()
    {
        Assert.Throws<ArgumentRejectedException>(() => Proxy.Create<OnMethod>(new BookingValidator()).Run(new("", 0)));
        Assert.Throws<InterceptionException>(() => Proxy.Create<OnMethod>());
    }

    [Fact]
    public void A_rejection_of_several_errors_copies_them_and_needs_at_least_one()
    {
        var errors = new Dictionary<string, IReadOnlyList<string>> { ["lines[0].Sku"] = ["Unknown.", "{Too} long."], ["note"] = [] };

        var rejection = new ArgumentRejectedException(errors);
        errors.Clear();

        Assert.Equal(
            ["lines[0].Sku: Unknown.", "lines[0].Sku: {Too} long.", "note: The value is not valid."], Reasons(rejection));
        Assert.Equal("lines", rejection.ParamName);
        Assert.Equal("errors", Assert.Throws<ArgumentException>(() => new ArgumentRejectedException(errors)).ParamName);
    }

    private static IEnumerable<string> Reasons(ArgumentRejectedException rejection) =>
        rejection.Errors.SelectMany(error => error.Value, (error, reason) => $"{error.Key}: {reason}");

    private TestApp BuildDesk<T>(IValidator<T>? further = null) => Build(services =>
    {
        services.AddTransient<Desk>().AddTransient<IValidator<Booking>, BookingValidator>();
        if (further is not null)
        {
            services.AddSingleton(further);
        }
    });
}
