namespace Interception.Tests;

public class AccessorTests
{
    [Watched]
    public interface INamed
    {
        string Name { get; set; }
    }

    [CoversAccessors, AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface)]
    public class WatchedAttribute : AspectAttribute
    {
        public override ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            Journal.Of(call).Add($"{call.Method.Name.Split('.')[^1]} {call.Property?.Name.Split('.')[^1]}".Trim());
            return call.ProceedAsync();
        }
    }

    public sealed class SettersAttribute : WatchedAttribute
    {
        protected override void Configure(MarkerContext context)
        {
            base.Configure(context);
            if (context.Method != context.Property?.SetMethod)
            {
                context.Skip("it is no setter");
            }
        }
    }

    public class Shape
    {
        public virtual int Sides { get; set; }
    }

    [Watched, Noted("noted")]
    public class Square : Shape
    {
        public virtual int Width { get; private set; }

        public virtual int Height { get; [NoIntercept] set; }

        public virtual int this[int index] => index;

        public virtual void Grow() => Sides = Width = 4;
    }

    [Setters]
    public class OnlyData
    {
        public virtual int Count { get; set; }
    }

    public class Person : INamed
    {
        string INamed.Name { get; set; }

        public virtual int Age { get; set; }
    }

    [Interceptable]
    public class Unmarked
    {
        public virtual int Count { get; set; }
    }

    [Fact]
    public void Marker_that_asks_for_accessors_covers_the_public_ones_and_other_markers_do_not()
    {
        using var container = TestContainer.With<Square>();
        var square = container.Resolve<Square>();

        square.Grow();
        square.Height = square[square.Width];

        Assert.Equal(["Grow", "noted", "set_Sides Sides", "get_Width Width", "get_Item Item"], container.Notes());
    }

    [Fact]
    public void Class_of_nothing_but_properties_can_have_it()
    {
        using var container = TestContainer.With<OnlyData>();

        container.Resolve<OnlyData>().Count++;

        Assert.Equal(["set_Count Count"], container.Notes());
    }

    [Fact]
    public void On_an_interface_it_covers_that_interfaces_properties()
    {
        using var container = TestContainer.With<Person>();
        var person = container.Resolve<Person>();

        person.Age = 3;
        ((INamed)person).Name = "ann";

        Assert.Equal(["set_Name Name"], container.Notes());
    }

    [Fact]
    public void Rule_can_append_it()
    {
        using var container = TestContainer.With<Unmarked>(options => options.ForClassesAssignableTo<Unmarked>().Append(new SettersAttribute()));

        container.Resolve<Unmarked>().Count++;

        Assert.Equal(["set_Count Count"], container.Notes());
    }
}
