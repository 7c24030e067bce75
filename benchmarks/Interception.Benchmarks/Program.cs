using Interception.Benchmarks;

switch (args)
{
    case []:
        WarmRuns.Report(filter: "");
        ThreadScaling.Report(calls: 5_000_000, rounds: 7);
        ColdRuns.Report(ColdRuns.All, rounds: 3);
        break;
    case ["warm", var filter]:
        WarmRuns.Report(filter);
        break;
    case ["start-up"]:
        ColdRuns.Report(ColdRuns.All, rounds: 3);
        break;
    case ["smoke"]:
        Console.WriteLine($"{Case.All.Select(WarmRuns.Checked).ToList().Count} cases do their work. The figures below are too small to mean anything.");
        ThreadScaling.Report(calls: 1000, rounds: 1);
        ColdRuns.Report([new(2, "Autofac", "Woven"), new(2, "WebOnMicrosoft", "Woven")], rounds: 1);
        break;
    case ["start-up", var folder]:
        ColdRuns.Report([.. ColdRuns.All.Where(run => run.Classes <= 1000)], rounds: 1, keepIn: folder);
        break;
    default:
        Console.Error.WriteLine("Run with no argument for everything, or with: warm <part of a name> | start-up [folder to keep the programs in] | smoke");
        return 2;
}

return 0;
