using System.Reflection;
using Xunit.Abstractions;
using Xunit.Sdk;

[assembly: TestFramework("Interception.EntityFrameworkCore.Tests.DatabaseTestFramework", "Interception.EntityFrameworkCore.Tests")]

namespace Interception.EntityFrameworkCore.Tests;

/// <summary>
/// A test is written once, in an abstract class with the subclasses <c>OnSqlite</c> and <c>OnPostgreSql</c>. Without a server this skips
/// the tests of each <c>OnPostgreSql</c>, and with one it drops their databases after the run.
/// </summary>
public sealed class DatabaseTestFramework(IMessageSink diagnostics) : XunitTestFramework(diagnostics)
{
    protected override ITestFrameworkDiscoverer CreateDiscoverer(IAssemblyInfo assemblyInfo) =>
        new Discoverer(assemblyInfo, SourceInformationProvider, DiagnosticMessageSink);

    protected override ITestFrameworkExecutor CreateExecutor(AssemblyName assemblyName) =>
        new Executor(assemblyName, SourceInformationProvider, DiagnosticMessageSink);

    private sealed class Discoverer(IAssemblyInfo assembly, ISourceInformationProvider sources, IMessageSink diagnostics)
        : XunitTestFrameworkDiscoverer(assembly, sources, diagnostics)
    {
        private const string Reason =
            $"Set {PostgreSqlServer.Variable} to the connection string of a PostgreSQL user who may create databases, or use .ci/with-postgres.";

        protected override bool FindTestsForMethod(ITestMethod test, bool includeSource, IMessageBus bus, ITestFrameworkDiscoveryOptions options)
        {
            var needsServer = test.TestClass.Class.Name.EndsWith("OnPostgreSql", StringComparison.Ordinal);
            if (!needsServer || PostgreSqlServer.IsAvailable || !test.Method.GetCustomAttributes(typeof(FactAttribute)).Any())
            {
                return base.FindTestsForMethod(test, includeSource, bus, options);
            }

            var skipped = new XunitSkippedDataRowTestCase(DiagnosticMessageSink, TestMethodDisplay.ClassAndMethod, TestMethodDisplayOptions.None, test, Reason);
            return ReportDiscoveredTestCase(skipped, includeSource, bus);
        }
    }

    private sealed class Executor(AssemblyName assembly, ISourceInformationProvider sources, IMessageSink diagnostics)
        : XunitTestFrameworkExecutor(assembly, sources, diagnostics)
    {
        protected override async void RunTestCases(IEnumerable<IXunitTestCase> tests, IMessageSink results, ITestFrameworkExecutionOptions options)
        {
            using var runner = new Runner(TestAssembly, tests, DiagnosticMessageSink, results, options);
            await runner.RunAsync();
        }
    }

    private sealed class Runner(
        ITestAssembly assembly, IEnumerable<IXunitTestCase> tests, IMessageSink diagnostics, IMessageSink results, ITestFrameworkExecutionOptions options)
        : XunitTestAssemblyRunner(assembly, tests, diagnostics, results, options)
    {
        protected override Task BeforeTestAssemblyFinishedAsync()
        {
            Aggregator.Run(PostgreSqlServer.DropDatabases);
            return base.BeforeTestAssemblyFinishedAsync();
        }
    }
}
