// prints: Greet: 00:
using System.Diagnostics;
using Interception;

Proxy.Create<Greeter>().Greet();

// block: docs/writing-markers.md 1

[Timed]
public sealed class Greeter
{
    public string Greet() => "hello";
}
