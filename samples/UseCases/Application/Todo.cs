namespace UseCases.Application;

public sealed class Todo
{
    public int Id { get; set; }

    public required string Owner { get; set; }

    public required string Title { get; set; }

    public DateOnly? Due { get; set; }

    public bool IsDone { get; set; }
}
