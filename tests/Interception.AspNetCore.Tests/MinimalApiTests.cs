using System.Diagnostics;

namespace Interception.AspNetCore.Tests;

/// <summary>The sample, as a process of its own.</summary>
public sealed class MinimalApiTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    [Fact]
    public async Task It_logs_and_guards_with_no_Autofac_to_load()
    {
        foreach (var file in Directory.GetFiles(AppContext.BaseDirectory).Where(IsNeeded))
        {
            File.Copy(file, Path.Combine(_folder.FullName, Path.GetFileName(file)));
        }

        var start = new ProcessStartInfo("dotnet", "MinimalApi.dll --urls http://127.0.0.1:0") { WorkingDirectory = _folder.FullName, RedirectStandardOutput = true };
        using var app = Process.Start(start);
        try
        {
            var address = (await LineWithAsync("Now listening on: ", app)).Split("on: ")[1];
            using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(address) };

            Assert.Equal("Hello, Ann", await client.GetStringAsync("/hello/Ann"));
            Assert.Contains("Greeter.Greet started", await LineWithAsync("Greeter.Greet", app));
            Assert.Equal(HttpStatusCode.Forbidden, (await client.GetAsync("/secret")).StatusCode);
            client.DefaultRequestHeaders.Add("X-Api-Key", "demo");
            Assert.Equal("42", await client.GetStringAsync("/secret"));
        }
        finally
        {
            app.Kill();
            await app.WaitForExitAsync();
        }
    }

    public void Dispose() => _folder.Delete(recursive: true);

    private static bool IsNeeded(string file) => Path.GetFileName(file) is "MinimalApi.dll" or "MinimalApi.runtimeconfig.json" or "Castle.Core.dll"
        or "Interception.dll" or "Interception.AspNetCore.dll" or "Interception.DependencyInjection.dll";

    private static async Task<string> LineWithAsync(string text, Process app)
    {
        while (await app.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(1)) is { } line)
        {
            if (line.Contains(text, StringComparison.Ordinal))
            {
                return line;
            }
        }

        throw new InvalidOperationException($"The sample ended without writing '{text}'.");
    }
}
