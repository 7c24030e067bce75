namespace Interception;

// The library's side of a frame. What generated code sees of it is in WovenApi/CallFrame.cs.
public abstract partial class CallFrame
{
    private CallNotes? _notes;
    private volatile Thread? _callerThread;

    internal Receiver Receiver { get; set; } = null!;

    /// <summary>The task that the method last returned, if it returns a <see cref="Task{T}"/>.</summary>
    internal Task? ReturnedTask { get; set; }

    internal CallNotes? NotesIfAny => _notes;

    // A step that proceeds twice at once may get here on two threads.
    internal CallNotes Notes => _notes ?? Interlocked.CompareExchange(ref _notes, new CallNotes(this), null) ?? _notes;

    /// <summary>
    /// The thread that is waiting for a synchronous method. Null once it has left, and for any other method.
    /// </summary>
    internal Thread? CallerThread
    {
        get => (_notes?.Unforked ?? this)._callerThread;
        set => _callerThread = value;
    }

    internal bool IsOnCallersThread => _callerThread == Thread.CurrentThread || CallerThread == Thread.CurrentThread;

    internal object? GetArgument(int index) =>
        Load(index) is var stored && stored is CallerVariable variable ? variable.Value : stored;

    internal void SetArgument(int index, object? value)
    {
        if (Load(index) is CallerVariable variable)
        {
            variable.Value = value;
        }
        else
        {
            Store(index, value);
        }
    }

    internal CallerVariable VariableAt(int index) => (CallerVariable)Load(index)!;

    internal void SeparateVariable(int index) => Store(index, VariableAt(index).Separate());

    /// <summary>
    /// A frame for this call with a copy of the arguments. The caller's variables are shared until they are separated.
    /// </summary>
    internal CallFrame Fork()
    {
        var copy = Copy();
        copy._notes = Notes;
        return copy;
    }

    /// <summary>One enumeration of a stream, with a copy of the arguments.</summary>
    internal CallFrame CopyFor(StreamRun enumeration)
    {
        var copy = Copy();
        copy._notes = new CallNotes(copy) { Stream = enumeration };
        return copy;
    }

    /// <summary>
    /// A copy of the frame without its <see cref="CallerThread"/>. Take its arguments back when the rest of the chain
    /// ends.
    /// </summary>
    internal CallFrame CopyForAnotherThread()
    {
        var copy = Copy();
        copy._notes = new CallNotes(copy) { MovedFrom = Notes };
        return copy;
    }

    internal void TakeArgumentsFrom(CallFrame copy, int count)
    {
        for (var i = 0; i < count; i++)
        {
            Store(i, copy.Load(i));
        }
    }

    /// <summary>
    /// Notes the <see cref="AsyncLocal{T}"/> values that the target has set since <paramref name="before"/>.
    /// </summary>
    internal void NoteContextChange(ExecutionContext? before)
    {
        var after = ExecutionContext.Capture();
        if (after != before && before is not null && after is not null)
        {
            Notes.Add(new ContextChange(before, after));
        }
    }

    /// <summary>A new frame that holds the same arguments.</summary>
    private protected virtual CallFrame CopyArguments() => (CallFrame)MemberwiseClone();

    private CallFrame Copy()
    {
        var copy = CopyArguments();
        copy.Receiver = Receiver;
        copy.ReturnedTask = null;
        copy._callerThread = null;
        return copy;
    }
}
