namespace App;

/// <summary>The benchmark generates this file anew, with many classes.</summary>
internal static class Services
{
    public static Type[] All() => [];
}
