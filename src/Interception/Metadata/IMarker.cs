namespace Interception;

/// <summary>An attribute that names behaviour, for the little that metadata has to know of markers.</summary>
internal interface IMarker;

/// <summary>One that has to run on every method that it could be taken to cover.</summary>
internal interface IGuardMarker : IMarker;
