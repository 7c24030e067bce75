namespace Interception;

/// <summary>
/// All that varies from call to call. This is where a call enters its chain: whatever catches the call derives a frame that
/// stores the arguments in its own way, and gives <see cref="MethodEntry"/> a method that reads them back.
/// </summary>
internal abstract class Frame
{
    private CallNotes? _notes;
    private volatile Thread? _callerThread;

    public Receiver Receiver { get; set; } = null!;

    /// <summary>The task that the method last returned, if it returns a <see cref="Task{T}"/>.</summary>
    public Task? ReturnedTask { get; set; }

    public CallNotes? NotesIfAny => _notes;

    // A step that proceeds twice at once may get here on two threads.
    public CallNotes Notes => _notes ?? Interlocked.CompareExchange(ref _notes, new CallNotes(this), null) ?? _notes;

    /// <summary>The thread that is waiting for a synchronous method. Null once it has left, and for any other method.</summary>
    public Thread? CallerThread
    {
        get => (_notes?.Unforked ?? this)._callerThread;
        set => _callerThread = value;
    }

    public bool IsOnCallersThread => _callerThread == Thread.CurrentThread || CallerThread == Thread.CurrentThread;

    public object? GetArgument(int index) => Load(index) is var stored && stored is CallerVariable variable ? variable.Value : stored;

    public void SetArgument(int index, object? value)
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

    public CallerVariable VariableAt(int index) => (CallerVariable)Load(index)!;

    public void SeparateVariable(int index) => Store(index, VariableAt(index).Separate());

    /// <summary>The same call with a copy of the arguments. The caller's variables are shared until they are separated.</summary>
    public Frame Fork()
    {
        var copy = Copy();
        copy._notes = Notes;
        return copy;
    }

    /// <summary>One enumeration of a stream, with a copy of the arguments.</summary>
    public Frame CopyFor(StreamRun enumeration)
    {
        var copy = Copy();
        copy._notes = new CallNotes(copy) { Stream = enumeration };
        return copy;
    }

    /// <summary>The same call without its <see cref="CallerThread"/>. Take its arguments back when it ends.</summary>
    public Frame CopyForAnotherThread()
    {
        var copy = Copy();
        copy._notes = new CallNotes(copy) { MovedFrom = Notes };
        return copy;
    }

    public abstract void TakeArgumentsFrom(Frame copy);

    /// <summary>Notes the <see cref="AsyncLocal{T}"/> values that the target has set since <paramref name="before"/>.</summary>
    public void NoteContextChange(ExecutionContext? before)
    {
        var after = ExecutionContext.Capture();
        if (after != before && before is not null && after is not null)
        {
            Notes.Add(new ContextChange(before, after));
        }
    }

    /// <summary>An argument as it is stored, which may be a <see cref="CallerVariable"/>.</summary>
    protected abstract object? Load(int index);

    protected abstract void Store(int index, object? value);

    /// <summary>A new frame that holds the same arguments, and nothing else.</summary>
    protected abstract Frame CopyArguments();

    private Frame Copy()
    {
        var copy = CopyArguments();
        copy.Receiver = Receiver;
        return copy;
    }
}
