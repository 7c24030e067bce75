using Interception;

namespace Library;

public interface IWork
{
    int Work();

    int Weigh(in int value);
}

// It has the methods of IWork, and leaves it to a subclass to list the interface.
public class Worker
{
    [Seen]
    public int Work() => 1;

    [Seen]
    public int Weigh(in int value) => value;

    [Seen]
    public virtual int Plan() => 1;

    public int Self() => Work() + Plan();
}

[Woven]
public class AlwaysWoven
{
    [Seen]
    public int Run() => Hidden();

    [Seen]
    private int Hidden() => 1;
}
