using System.Collections;
using System.Reflection;
using System.Runtime.Loader;
using System.Xml.Linq;
using Interception.Build;
using Microsoft.Build.Framework;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Emit;

namespace Interception.Analyzers.Tests;

/// <summary>The ways in which one project can get another.</summary>
public enum Route
{
    /// <summary>As source, in an editor.</summary>
    Editor,

    /// <summary>As a reference assembly, with the whole one named by MSBuild.</summary>
    Project,

    /// <summary>As the whole assembly.</summary>
    Package,
}

/// <summary>A temporary folder of compiled subjects.</summary>
internal sealed class Outputs : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("analyzers C# ").FullName;

    public Subject Reference(Subject user, string librarySource, Route route)
    {
        var library = new Subject(librarySource) { Name = "Library" }.Compile();
        if (route == Route.Editor)
        {
            return user with { References = [library.ToMetadataReference()] };
        }

        var whole = Emit(library);
        if (route == Route.Package)
        {
            return user with { References = [MetadataReference.CreateFromFile(whole)] };
        }

        using var image = new MemoryStream();
        library.Emit(image, options: new EmitOptions(metadataOnly: true, includePrivateMembers: false));
        return user.With("_InterceptionProjectOutputs", whole.Replace('#', '*')) with { References = [MetadataReference.CreateFromImage(image.ToArray())] };
    }

    /// <summary>Compiles the subject, runs the real build step on it, and loads it.</summary>
    public Assembly Build(Subject subject, string mode)
    {
        var (path, problems) = RunStep(subject, mode);
        Assert.True(problems.Count == 0, string.Join('\n', problems));
        return new AssemblyLoadContext(path).LoadFromStream(new MemoryStream(File.ReadAllBytes(path)));
    }

    /// <summary>Compiles the subject and runs the real build step on it. Each problem starts as in "error INT902: ".</summary>
    public (string Path, List<string> Problems) RunStep(Subject subject, string mode)
    {
        var (path, log) = (Emit(subject.Compile()), new BuildLog());
        string[] references =
        [
            .. Subject.Platform.Concat(subject.References.OfType<PortableExecutableReference>()).Select(reference => reference.FilePath),
        ];
        var step = new OpenClasses
        {
            BuildEngine = log,
            Assembly = path,
            ProjectFile = Path.Combine(_folder, "Shop.csproj"),
            Mode = mode,
            References = references,
            FrameworkReferences = [.. references.Where(reference => reference.Contains(".App.Ref", StringComparison.OrdinalIgnoreCase))],
        };
        step.Execute();
        return (path, log.Problems);
    }

    /// <summary>The members that the real task keeps when the subject is trimmed. A whole type comes by its name alone.</summary>
    public List<string> KeptForTrimming(Subject subject)
    {
        var log = new BuildLog();
        var task = new KeepForTrimming
        {
            BuildEngine = log,
            Assemblies = [Emit(subject.Compile()), .. Subject.Platform.Select(reference => reference.FilePath)],
            Projects = [subject.Name],
            Descriptor = Path.Combine(_folder, "kept.xml"),
        };
        Assert.True(task.Execute(), string.Join('\n', log.Problems));
        return
        [
            .. from type in XDocument.Load(task.Descriptor).Descendants("type")
               let methods = type.Elements("method").Select(method => $"::{method.Attribute("name").Value}")
               from member in type.Attribute("preserve").Value == "all" ? [""] : methods
               select type.Attribute("fullname").Value + member,
        ];
    }

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    private string Emit(Compilation compilation)
    {
        var path = Path.Combine(_folder, compilation.AssemblyName + ".dll");
        using var file = File.Create(path);
        Assert.True(compilation.Emit(file).Success);
        return path;
    }

    private sealed class BuildLog : IBuildEngine
    {
        public List<string> Problems { get; } = [];

        public bool ContinueOnError => false;

        public int LineNumberOfTaskNode => 0;

        public int ColumnNumberOfTaskNode => 0;

        public string ProjectFileOfTaskNode => "";

        public void LogErrorEvent(BuildErrorEventArgs e) => Problems.Add($"error {e.Code}: {e.Message}");

        public void LogWarningEvent(BuildWarningEventArgs e) => Problems.Add($"warning {e.Code}: {e.Message}");

        public void LogMessageEvent(BuildMessageEventArgs e)
        {
        }

        public void LogCustomEvent(CustomBuildEventArgs e)
        {
        }

        public bool BuildProjectFile(string projectFileName, string[] targetNames, IDictionary globalProperties, IDictionary targetOutputs) => false;
    }
}
