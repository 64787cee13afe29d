namespace VbDcmm.Tests;

internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>A path in the public data beside the checkout. Skips the test where that is absent, except in CI.</summary>
    public static string Shared(string relative)
    {
        string folder = Path.GetFullPath(Path.Combine(Root, "..", "shared"));
        Skip.If(!Directory.Exists(folder) && Environment.GetEnvironmentVariable("CI") is null, "../shared is absent.");
        return Path.Combine(folder, relative);
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "VbDcmm.slnx")))
        {
            folder = folder.Parent!;
        }

        return folder.FullName;
    }
}
