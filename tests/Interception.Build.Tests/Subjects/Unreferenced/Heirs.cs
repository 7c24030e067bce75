namespace Unreferenced;

public sealed class OfMandatory : Library.Mandatory;

public sealed class OfAlwaysWoven : Library.AlwaysWoven;
