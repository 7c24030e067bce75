using Library;
using Library.Data;
using Library.Hiding;

namespace App;

internal sealed class OfForeignBase : MarkedBase { public void Run() { } }

internal sealed class OfForeignHiddenMarker : InternallyMarkedBase { public void Run() { } }

internal sealed class OfForeignInterface : IMarked { public void Run() { } }

[Seen]
internal sealed class ForeignMarker { public void Run() { } }

[Seen]
internal sealed class OfClosedBase : ClosedBase;

internal sealed class ForeignTile : Square
{
    public string Base() => base.Name();

    public string BaseInLambda() => new Func<string>(() => base.Name())();
}

internal sealed class Grandchild : Child
{
    public new string Plain() => "grandchild<" + base.Plain();

#pragma warning disable CS1957 // Two methods match at run time: the case under test.
    public override string BehindOut(ref int value) => "grandchild";
#pragma warning restore CS1957
}

internal sealed class ForeignLookalike : LooksLikeDefault, IName;

internal sealed class ForeignListsAgain : Explicit, IName;

internal class OpenWorker : Worker, IWork
{
    [Seen]
    public int Own() => Self();
}

internal sealed class SealedWorker : Worker
{
    [Seen]
    public int Own() => Self();

    public override int Plan() => base.Plan() + 1;
}

internal sealed class OfAlwaysWoven : AlwaysWoven
{
    [Seen]
    public int Own() => Run();
}

internal sealed class OfForeignGuard : Guarded;

internal sealed class OfForeignComposite { [Locked] public int Run() => 1; }

internal sealed class OfForeignMandatory { [Mandatory] public int Run() => 1; }

internal sealed record SubLabelled(int Id, int More) : Labelled(Id);
