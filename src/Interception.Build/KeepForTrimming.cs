using Microsoft.Build.Framework;

namespace Interception.Build;

/// <summary>
/// The MSBuild task that tells the trimmer, or the native compiler, what the library will read of an app by reflection.
/// </summary>
public sealed class KeepForTrimming : Microsoft.Build.Utilities.Task
{
    /// <summary>The paths of all assemblies that are published, the framework's too.</summary>
    [Required]
    public string[] Assemblies { get; set; } = [];

    /// <summary>The names of the assemblies that were built as projects of the app.</summary>
    public string[] Projects { get; set; } = [];

    /// <summary>The file to write.</summary>
    [Required]
    public string Descriptor { get; set; } = "";

    /// <inheritdoc />
    public override bool Execute()
    {
        try
        {
            using var app = new PublishedApp(Assemblies, Projects);
            var kept = new Descriptor();
            new KeptClasses(app, kept).Add();
            new KeptData(app, kept).Add();
            new KeptSettings(app, kept).Add();
            kept.Save(Descriptor);
        }
        catch (Exception error)
        {
            Log.LogMessage(MessageImportance.Normal, "{0}", error);
            var message = $"What trimming has to keep for the markers could not be listed: {error.Message} "
                + "Publish again, with -v:n for the details.";
            Log.LogError(null, StepIds.Failed, null, BuildEngine.ProjectFileOfTaskNode, 0, 0, 0, 0, "{0}", message);
        }

        return !Log.HasLoggedErrors;
    }
}
