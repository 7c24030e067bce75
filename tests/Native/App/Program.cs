using Native;

foreach (var onAutofac in new[] { false, true })
{
    var checks = new Checks(new Containers(onAutofac));
    await checks.ShapesAsync();
    await checks.AspectsAsync();
    await checks.ResultsAsync();
    checks.Coverage();
    checks.Problems();
    checks.Settings();
#if RULES
    checks.Rules();
#endif
}

Expect.Equal("Add 3", Containers.Noted(() => Proxy.Create<Shapes>().Add(1, 2)));
Console.WriteLine($"{Expect.Passed} checks passed, {Expect.Failed} failed");
return Expect.Failed;
