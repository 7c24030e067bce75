namespace Interception.Frameworks.Tests;

/// <summary>Has the library take this test run for an application, until it is disposed, and collects what it writes to standard error.</summary>
internal sealed class AsApplication : IDisposable
{
    private const string TestAssembly = "Interception.TestAssembly";
    private const string Strict = "Interception.StrictGuards";

    private readonly object? _testAssembly = AppContext.GetData(TestAssembly);
    private readonly TextWriter _standardError = Console.Error;
    private readonly StringWriter _written = new();

    public AsApplication(bool isStrict = false)
    {
        AppContext.SetData(TestAssembly, null);
        AppContext.SetSwitch(Strict, isStrict);
        Console.SetError(_written);
    }

    /// <summary>The members that INT035 has named, without the namespace.</summary>
    public string[] Skipped =>
        [.. _written.ToString().Split(Environment.NewLine).Where(line => line.Contains("INT035")).Select(line => line.Split(".Tests.")[1])];

    public string Text => _written.ToString();

    public void Dispose()
    {
        AppContext.SetData(TestAssembly, _testAssembly);
        AppContext.SetSwitch(Strict, false);
        Console.SetError(_standardError);
        _written.Dispose();
    }
}
