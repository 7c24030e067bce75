namespace Private;

// INT004, unless the class is woven.
public class Service
{
    [Interception.Log]
    private void Work() { }
}
