using System.Diagnostics.CodeAnalysis;
using Interception;

// Reflection over the app's classes, which no annotation can describe: a container hands them over as plain types.
[assembly: UnconditionalSuppressMessage("Trimming", "IL2055", Justification = Platform.KeptByBuildStep)]
[assembly: UnconditionalSuppressMessage("Trimming", "IL2060", Justification = Platform.KeptByBuildStep)]
[assembly: UnconditionalSuppressMessage("Trimming", "IL2062", Justification = Platform.KeptByBuildStep)]
[assembly: UnconditionalSuppressMessage("Trimming", "IL2065", Justification = Platform.KeptByBuildStep)]
[assembly: UnconditionalSuppressMessage("Trimming", "IL2067", Justification = Platform.KeptByBuildStep)]
[assembly: UnconditionalSuppressMessage("Trimming", "IL2070", Justification = Platform.KeptByBuildStep)]
[assembly: UnconditionalSuppressMessage("Trimming", "IL2072", Justification = Platform.KeptByBuildStep)]
[assembly: UnconditionalSuppressMessage("Trimming", "IL2075", Justification = Platform.KeptByBuildStep)]
[assembly: UnconditionalSuppressMessage("Trimming", "IL2080", Justification = Platform.KeptByBuildStep)]
