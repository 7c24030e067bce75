namespace Interception.Build;

/// <summary>Collects new files in a folder beside the assembly, and swaps each in whole once all are written.</summary>
internal sealed class Staging : IDisposable
{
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
            // Symbols may lie on another volume, and a file can replace only one on its own.
            var beside = destination + ".opened";
            File.Delete(beside);
            File.Move(staged, beside);
            File.Replace(beside, destination, destinationBackupFileName: null);
        }
    }

    public void Dispose()
    {
        if (Directory.Exists(_folder))
        {
            Directory.Delete(_folder, recursive: true);
        }
    }
}
