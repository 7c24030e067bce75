using System.Reflection;

namespace Interception;

/// <summary>
/// All that varies from call to call, in the one array that the proxy has allocated: the arguments, for some methods a
/// <see cref="Spare"/>, and last the <see cref="Interception.Receiver"/>. The few calls that need <see cref="CallNotes"/> put
/// those in the receiver's place.
/// </summary>
internal readonly struct Frame(object?[] slots)
{
    public object?[] Slots => slots;

    public Receiver Receiver => slots[^1] as Receiver ?? ((CallNotes)slots[^1]!).Receiver;

    public CallNotes? NotesIfAny => slots[^1] as CallNotes;

    public CallNotes Notes
    {
        get
        {
            // A step that proceeds twice at once may get here on two threads.
            if (slots[^1] is Receiver receiver)
            {
                Interlocked.CompareExchange(ref slots[^1], new CallNotes(receiver), receiver);
            }

            return (CallNotes)slots[^1]!;
        }
    }

    /// <summary>A place between the arguments and the receiver, which only the frames of <see cref="HasSpare"/> methods have.</summary>
    public object? Spare
    {
        get => slots[^2];
        set => slots.AsSpan()[^2] = value;
    }

    /// <summary>Whether the method returns a <see cref="Task{T}"/>, or may do so once it is closed.</summary>
    public static bool HasSpare(MethodInfo method) => method.ReturnType.IsGenericParameter || Types.Definition(method.ReturnType) == typeof(Task<>);

    /// <summary>A copy of the arguments, with the given notes.</summary>
    public Frame Copy(CallNotes notes) => new([.. slots.AsSpan(..^1), notes]);

    /// <summary>Notes the <see cref="AsyncLocal{T}"/> values that the target has set since <paramref name="before"/>.</summary>
    public void NoteContextChange(ExecutionContext? before)
    {
        var after = ExecutionContext.Capture();
        if (after != before && before is not null && after is not null)
        {
            Notes.Add(new ContextChange(before, after));
        }
    }
}
