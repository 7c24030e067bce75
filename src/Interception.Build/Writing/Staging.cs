namespace Interception.Build;

/// <summary>Collects new files in a folder beside the assembly, and swaps each in whole once all are written.</summary>
internal sealed class Staging : IDisposable
{
    private const int Attempts = 20;
    private const int PauseMilliseconds = 250;

    private readonly List<(string Staged, string Destination)> _files = [];
    private readonly string _folder;

    public Staging(string assemblyPath)
    {
        _folder = assemblyPath + ".opening";

        // A killed build leaves its files behind.
        Dispose();
        Directory.CreateDirectory(_folder);
    }

    /// <summary>Returns the path to write the new content of <paramref name="destination"/> to.</summary>
    public string Add(string destination, string stagedName)
    {
        var staged = Path.Combine(_folder, stagedName);
        _files.Add((staged, destination));
        return staged;
    }

    public void Commit()
    {
        foreach (var (staged, destination) in _files)
        {
            // The file keeps its time. A weaver that has run before this step recognises its own output by that time,
            // and would otherwise weave it again.
            File.SetLastWriteTimeUtc(staged, File.GetLastWriteTimeUtc(destination));

            // Symbols may lie on another volume, and a file can replace only one on its own.
            var beside = destination + ".opened";
            Retry(() => File.Delete(beside));
            Retry(() => File.Move(staged, beside));
            Retry(() => File.Replace(beside, destination, destinationBackupFileName: null));
        }
    }

    public void Dispose()
    {
        if (Directory.Exists(_folder))
        {
            Retry(() => Directory.Delete(_folder, recursive: true));
        }
    }

    // On Windows, a virus scanner or an IDE may hold a fresh file for a moment.
    private static void Retry(Action change)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                change();
                return;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException && attempt < Attempts)
            {
                Thread.Sleep(PauseMilliseconds);
            }
        }
    }
}
