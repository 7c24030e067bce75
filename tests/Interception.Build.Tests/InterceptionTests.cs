namespace Interception.Build.Tests;

[Collection(nameof(Solution))]
public sealed class InterceptionTests(Solution solution)
{
    [Theory]
    [InlineData("Self", "Target")]
    [InlineData("Conditional", "Target")]
    [InlineData("MethodGroup", "Target")]
    [InlineData("MethodGroupOfAnother", "Target")]
    [InlineData("GenericMethodGroup", "Generic")]
    [InlineData("Lambda", "Target")]
    [InlineData("LocalFunction", "Target")]
    [InlineData("Async", "Target")]
    [InlineData("Iterator", "Target")]
    [InlineData("GenericMethod", "Generic")]
    [InlineData("Accessor", "get_Property")]
    [InlineData("GenericClass", "Target,Target,Map")]
    [InlineData("InterfaceImplementation", "Target")]
    [InlineData("SealedOverrideAndProtected", "Name,Helper")]
    [InlineData("InheritedFromUnmarkedBase", "Inherited")]
    [InlineData("ByRule", "Run")]
    [InlineData("BaseCallToAPlainMethod", "Name")]
    [InlineData("InParameterOfGenericClass", "Read,Read")]
    [InlineData("OtherProjectInParameter", "Measure,Measure")]
    [InlineData("OtherProject", "Target")]
    [InlineData("OtherProjectConditional", "Target")]
    [InlineData("OtherProjectMethodGroup", "Target")]
    [InlineData("OtherProjectInternal", "Internal")]
    [InlineData("OtherProjectOverload", "Overload")]
    [InlineData("OtherProjectInterfaceImplementation", "Target")]
    [InlineData("DefaultInterfaceMethod", "Default")]
    [InlineData("AwkwardSignatures", "Lend,Constrained,Loop")]
    public void Every_way_of_calling_is_intercepted_once(string scenario, string intercepted) => AssertInEveryMode(scenario, intercepted);

    [Theory]
    [InlineData("UnsealedSubclass", "Own,Work,Plan")]
    [InlineData("InheritedImplementation", "Work")]
    [InlineData("InheritedImplementationWithInParameter", "Weigh")]
    [InlineData("InheritedWovenAttribute", "Own,Run,Hidden")]
    public void Markers_run_once_whichever_modes_a_class_and_its_base_in_another_project_have(string scenario, string intercepted) =>
        AssertInEveryMode(scenario, intercepted);

    [Theory]
    [InlineData("App")]
    [InlineData("WovenApp")]
    [InlineData("OpenedOverWoven")]
    public void Markers_of_a_base_in_another_project_run_once_on_a_sealed_class(string app) =>
        Assert.Equal("Own,Work,Plan", solution.Results(app, "Intercepted")["SealedSubclass"]);

    [Fact]
    public void A_sealed_woven_class_over_a_base_that_is_only_opened_is_a_problem_with_its_fix()
    {
        var message = solution.Results("WovenOverOpened", "Intercepted")["SealedSubclass"];

        Assert.Contains("INT001  App.SealedWorker.Work()", message);
        Assert.Contains("Put [Woven] on Worker", message);
    }

    [Theory]
    [InlineData("InheritedGuard", "(refused, INT024)")]
    [InlineData("GuardOfAComposite", "(refused, INT024)")]
    [InlineData("MandatoryMarker", "(ran, INT024)")]
    public void A_guard_from_another_project_holds_with_the_set_up_and_fails_closed_without(string scenario, string outcomes) =>
        AssertInEveryMode(scenario, outcomes);

    [Fact]
    public void The_manuals_example_logs_its_self_call() => Assert.Matches("Place.*Save|Save.*Place", solution.Results("App", "Intercepted")["ManualsExample"]);

    [Theory]
    [InlineData("InternalClass", "Run")]
    [InlineData("InternalInterface", "App.IVault.Open")]
    [InlineData("InternalMembers", "WrittenVirtual,PrivateProtected,Internal")]
    [InlineData("PrivateNestedClass", "Run")]
    [InlineData("FileLocalClass", "Run")]
    public void Internals_of_a_signed_assembly_are_intercepted_with_no_access_granted(string scenario, string intercepted)
    {
        using var file = new AssemblyFile(solution.Built("App", "App"));
        Assert.False(file.Metadata.GetAssemblyDefinition().PublicKey.IsNil);
        Assert.DoesNotContain("InternalsVisibleToAttribute", file.Metadata.TypeReferences.Select(type => file.Metadata.GetString(file.Metadata.GetTypeReference(type).Name)));

        AssertInEveryMode(scenario, intercepted);
    }

    [Theory]
    [InlineData("BaseCalls")]
    [InlineData("OtherProjectBaseCalls")]
    public void A_base_call_to_an_override_goes_straight_to_it(string scenario) => Assert.Empty(solution.Results("App", "Intercepted")[scenario]);

    [Theory]
    [InlineData("BaseCalls", "Name,Name,Name,Name")]
    [InlineData("OtherProjectBaseCalls", "Name,Name")]
    public void A_base_call_to_a_woven_method_that_the_class_does_not_override_is_intercepted(string scenario, string intercepted) =>
        Assert.Equal(intercepted, solution.Results("WovenApp", "Intercepted")[scenario]);

    [Theory]
    [InlineData("BaseInAnotherAssembly", "App.OfClosedBase.Inherited()", "Put [Interceptable] on ClosedBase")]
    [InlineData("ByRuleOnAClosedClass", "Library.Unmarked.Run()", "Put [Interceptable] on Unmarked")]
    [InlineData("LeftClosed", "App.MarkedCallback.Restored(StreamingContext)", "not virtual")]
    public void What_the_step_does_not_open_is_a_problem_at_container_build(string scenario, string member, string advice)
    {
        var message = solution.Results("App", "Intercepted")[scenario];

        Assert.Contains($"INT001  {member}", message);
        Assert.Contains(advice, message);
    }

    [Fact]
    public void The_container_says_so_when_the_step_did_not_run()
    {
        var message = solution.Results("ClosedApp", "Intercepted")["Self"];

        Assert.Contains("INT001", message);
        Assert.Contains("build step", message);
    }

    [Theory]
    [InlineData("HotReloadOfABaseClass", "INT001  Library.OfUnmarkedBase was changed by hot reload")]
    [InlineData("HotReloadOfAClassWithNoProxyYet", "INT001  Library.MarkedMethod was changed by hot reload")]
    [InlineData("HotReloadOfAnotherClass", "^$")]
    public void Hot_reload_warns_when_it_changes_a_class_with_markers(string scenario, string expected) =>
        Assert.Matches(expected, solution.Results("App", "Intercepted")[scenario]);

    private void AssertInEveryMode(string scenario, string expected) =>
        Assert.All(Solution.Apps, app => Assert.Equal(expected, solution.Results(app, "Intercepted")[scenario]));
}
