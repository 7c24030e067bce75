using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>What a container leaves in the field of one woven class of an object's hierarchy.</summary>
/// <param name="target">The object.</param>
/// <param name="context">What its calls run with.</param>
/// <param name="attacher">What has made it.</param>
/// <param name="entries">For each woven method of that class, its way into a chain, or null if it runs plain.</param>
internal sealed class Attachment(object target, ObjectContext context, Attacher attacher, WovenEntry?[] entries)
    : Receiver(target, target, context, [])
{
    public Attacher Attacher => attacher;

    public WovenEntry?[] Entries => entries;

    /// <summary>Whether a factory has returned the object, which may then be one that other scopes get too.</summary>
    public bool MayBeShared { get; init; }

    /// <summary>The object's attachment, or that of the object which it is a copy of. Null if it has none.</summary>
    public static Attachment? Of(object instance) =>
        WovenClass.Of(instance.GetType())?.Levels[0].Field!.GetValue(instance) as Attachment;

    /// <summary>
    /// The attachment by which this call is to be intercepted. Null if the method is to run its own code.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Attachment? ForCall(ref object? field, object instance, int method)
    {
        if (field is not Attachment attachment || attachment.Entries[method] is not { } entry || entry.TakePass())
        {
            return null;
        }

        // MemberwiseClone and `with` copy the field, and the copy's calls must not land on the original.
        return attachment.Target == instance
            ? attachment
            : (Attachment)(field = attachment.For(instance, attachment.Entries));
    }

    /// <summary>
    /// The attachment by which a call of an interface's default method is to be intercepted. Null if it is to run its
    /// own code.
    /// </summary>
    public Attachment? ForDefaultCall(object instance, Type contract, int method) =>
        attacher.EntriesOf(contract) is { } ofContract && ofContract[method]?.TakePass() == false
            ? For(instance, ofContract)
            : null;

    private Attachment For(object instance, WovenEntry?[] methods) =>
        new(instance, Context, attacher, methods) { MayBeShared = MayBeShared };
}
