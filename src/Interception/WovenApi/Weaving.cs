using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>For the build step's code only: what woven methods and constructors call.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
[StackTraceHidden]
public static class Weaving
{
    /// <summary>Connects an object that a constructor's twin has made to the scope that has called it.</summary>
    public static void Attach(object instance, IInterceptionScope? scope)
    {
        if (scope is IScopeAdapter real)
        {
            real.Connect(instance, instance);
        }
        else if (scope is null)
        {
            MissingSetup.Handle(instance);
        }
    }

    /// <summary>Notes in the class's field that a constructor of a guarded class is running.</summary>
    public static void BeginConstruction(ref object? field) => field ??= WovenClass.UnderConstruction;

    /// <summary>
    /// Notes that the constructor has ended. A record's copy keeps the attachment that it has taken from the original.
    /// </summary>
    public static void EndConstruction(ref object? field) => field = field as Attachment;

    /// <summary>
    /// Passes on the class's field, as a guarded method reads it. If it is null, the guard is about to be skipped, and
    /// the user is told.
    /// </summary>
    /// <param name="field">The field's value.</param>
    /// <param name="instance">The object that is called.</param>
    /// <param name="owner">The class that declares the method.</param>
    /// <param name="method">The method's place in the class's table.</param>
    /// <exception cref="InterceptionException">
    /// It is null, and the program sets <c>InterceptionStrictGuards</c>.
    /// </exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static object? Require(object? field, object instance, RuntimeTypeHandle owner, int method)
    {
        if (field is null)
        {
            SkippedGuards.Report(instance, Type.GetTypeFromHandle(owner)!, method);
        }

        return field;
    }

    /// <summary>
    /// What to begin a <see cref="WovenCall{TReturn, TInner}"/> with, or null if the method is to run its own code.
    /// </summary>
    /// <param name="field">The class's field, which is not null.</param>
    /// <param name="instance">The object that is called.</param>
    /// <param name="method">The method's place in the class's table.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static object? Find(ref object? field, object instance, int method) =>
        Attachment.ForCall(ref field, instance, method);

    /// <summary>
    /// Does as <see cref="Find"/> does for a default method of an interface, which has no field to read.
    /// </summary>
    public static object? FindDefault(object instance, RuntimeTypeHandle contract, int method)
    {
        var owner = Type.GetTypeFromHandle(contract)!;
        if (Attachment.Of(instance) is { } attachment)
        {
            return attachment.ForDefaultCall(instance, owner, method);
        }

        SkippedGuards.Report(instance, owner, method);
        return null;
    }

    /// <summary>
    /// What a call keeps for a <c>ref</c> or <c>out</c> argument, which has to stay pinned until the call ends.
    /// </summary>
    public static object Lend<T>(ref T variable, bool isOut) => CallerVariable.Lend(ref variable, isOut);

    /// <summary>What a call keeps for a ref struct argument, which stays on the caller's stack.</summary>
    public static object LendRefStruct<T>(ref T variable, bool isOut)
        where T : allows ref struct => CallerVariable.LendRefStruct(ref variable, isOut);

    /// <summary>The variable to pass to the method, for one that is lent.</summary>
    public static ref T Borrow<T>(object lent)
        where T : allows ref struct => ref CallerVariable.Borrow<T>(lent);
}
