using System.ComponentModel;
using System.Reflection;
using Autofac;
using CatchErrorDemo;
using Interception;
using Interception.Autofac;
using Microsoft.Extensions.Logging;

using var logging = LoggerFactory.Create(options => options.AddSimpleConsole());
var log = logging.CreateLogger("Demo");

var builder = new ContainerBuilder();
builder.RegisterInterception();
builder.RegisterInstance(logging).ExternallyOwned();
builder.RegisterGeneric(typeof(Logger<>)).As(typeof(ILogger<>));
builder.RegisterType<ExampleService>();
builder.RegisterType<Shipping>();
builder.RegisterType<EventBus>().SingleInstance();
await using var container = builder.Build();

// A call goes through its markers and returns as before.
var service = container.Resolve<ExampleService>();
var reply = service.Pong();
log.LogInformation("{Status} {Message}", reply.Status, reply.Message);

// [CatchError] logs the exception, and the program goes on.
await service.FailAsync();
log.LogInformation("Still running");

// A proxy keeps the original's attributes.
var description = service.GetType().GetMethod(nameof(ExampleService.Pong))!.GetCustomAttribute<DescriptionAttribute>()!;
log.LogInformation("Read from the proxy: {Description}", description.Description);

// Discovery has found Shipping.Ship by its attribute.
await container.Resolve<EventBus>().PublishAsync("order.placed", 42);

log.LogInformation("What runs where:\n{Plan}", container.Resolve<InterceptionPlan>());
