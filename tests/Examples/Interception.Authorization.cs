// needs: Microsoft.Extensions.Logging.Console
// prints: refused, then purged 3
using System.Security.Claims;
using Interception;
using Interception.Authorization;
using Microsoft.Extensions.DependencyInjection;

var services = new ServiceCollection().AddLogging();
// block: docs/authorization.md 2
var archive = Proxy.Create<Archive>(services.BuildServiceProvider());
try
{
    archive.Purge();
}
catch (GuardRefusedException)
{
    Console.Write("refused, ");
}

using (CurrentCaller.RunAs(new(new ClaimsIdentity([new Claim(ClaimTypes.Role, "janitor")], "job"))))
{
    Console.WriteLine($"then purged {archive.Purge()}");
}

// block: docs/authorization.md 1
