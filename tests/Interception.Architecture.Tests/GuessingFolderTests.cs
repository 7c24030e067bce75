namespace Interception.Architecture.Tests;

public class GuessingFolderTests
{
    [Fact]
    public void Only_the_set_up_of_trackers_names_the_guessing_for_hooks_with_no_mode()
    {
        var users = Package.Named("Interception.EntityFrameworkCore").Uses.Where(use => IsGuessing(use.DeclaredIn) && !IsGuessing(use.File));

        Assert.Equal(["Saving/EventTrackerExtensions.cs"], users.Select(use => use.File).Distinct());
    }

    private static bool IsGuessing(string? file) => file?.StartsWith("Saving/Guessing/", StringComparison.Ordinal) == true;
}
