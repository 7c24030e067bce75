namespace Interception.Build.Tests;

[Collection(nameof(Solution))]
public sealed class SelectionTests(Solution solution)
{
    [Theory]
    [InlineData("Library", "MarkedClass")]
    [InlineData("Library", "MarkedMethod")]
    [InlineData("Library", "MarkedParameter")]
    [InlineData("Library", "GenericMarker")]
    [InlineData("Library", "Composite")]
    [InlineData("Library", "Named")]
    [InlineData("Library", "Service")]
    [InlineData("Library", "Nested")]
    [InlineData("Library", "OfMarkedBase")]
    [InlineData("Library", "OfMarkedInterface")]
    [InlineData("App", "ForeignMarker")]
    [InlineData("App", "OfForeignBase")]
    [InlineData("App", "OfForeignHiddenMarker")]
    [InlineData("App", "OfForeignInterface")]
    public void A_class_that_a_marker_or_glob_reaches_is_opened_or_woven(string assembly, string type)
    {
        using var file = new AssemblyFile(solution.Built(assembly, assembly));
        using var woven = new AssemblyFile(solution.Built("WovenApp", assembly));

        Assert.Equal((false, true, false), (file.IsSealed(type), file.IsOverridable(type, "Run"), file.IsWoven(type)));
        Assert.Equal((true, false, true), (woven.IsSealed(type), woven.IsOverridable(type, "Run"), woven.IsWoven(type)));
    }

    [Theory]
    [InlineData("App", "OfForeignGuard")]
    [InlineData("App", "OfForeignComposite")]
    [InlineData("App", "OfForeignMandatory")]
    [InlineData("Library", "Pinged")]
    [InlineData("Library", "Ponged")]
    public void In_the_default_mode_a_guarded_class_is_opened_and_woven(string assembly, string type) =>
        Assert.Equal("Both", AssemblyFile.ModeOf(solution.Built(assembly, assembly), type));

    [Fact]
    public void The_Woven_attribute_is_inherited_from_another_project() =>
        Assert.Equal("Woven", AssemblyFile.ModeOf(solution.Built("App", "App"), "OfAlwaysWoven"));

    [Theory]
    [InlineData("OfMandatory")]
    [InlineData("OfAlwaysWoven")]
    public void A_project_that_does_not_reference_the_library_builds_and_its_classes_are_opened(string type) =>
        Assert.Equal("Proxy", AssemblyFile.ModeOf(solution.Built("Unreferenced", "Unreferenced"), type));

    [Theory]
    [InlineData("Unmarked")]
    [InlineData("Sibling")]
    [InlineData("Value")]
    [InlineData("Helper")]
    public void Other_types_are_left_alone(string type)
    {
        using var file = new AssemblyFile(solution.Built("Library", "Library"));

        Assert.True(file.IsSealed(type));
        Assert.False(file.IsOverridable(type, "Run"));
        Assert.Equal("None", AssemblyFile.ModeOf(solution.Built("WovenLibrary", "Library"), type));
    }

    [Theory]
    [InlineData("get_Value", true)]
    [InlineData("add_Changed", true)]
    [InlineData("Dispose", true)]
    [InlineData("Excluded", true)]
    [InlineData("Internal", true)]
    [InlineData("set_Value", false)]
    [InlineData("Private", false)]
    [InlineData("System.ICloneable.Clone", false)]
    public void Every_method_but_the_private_ones_becomes_overridable(string method, bool expected)
    {
        using var file = new AssemblyFile(solution.Built("Library", "Library"));

        Assert.Equal(expected, file.IsOverridable("Members", method));
    }

    [Fact]
    public void An_internal_method_that_would_take_the_overrides_of_a_public_one_is_left_alone()
    {
        using var file = new AssemblyFile(solution.Built("Library", "Library"));

        Assert.True(file.IsOverridable("Child", "Plain"));
        Assert.False(file.IsOverridable("Child", "BehindInternal"));
    }

    [Fact]
    public void Nothing_of_the_step_reaches_the_output()
    {
        var app = solution.Built("App", "App");
        var listed = string.Join(" ", Directory.GetFiles(Path.GetDirectoryName(app)!).Select(Path.GetFileName))
            + File.ReadAllText(Path.ChangeExtension(app, ".deps.json"));

        Assert.DoesNotMatch(@"Cecil|Interception\.Build|Microsoft\.Build", listed);
    }
}
