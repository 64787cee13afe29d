namespace VbDcmm.Tests.Figures;

internal sealed partial class Chromium
{
    /// <summary>Skips the test where Chromium is absent, except in CI.</summary>
    public static Task<Chromium> StartOrSkip(string folder)
    {
        Skip.If(Executable.Length == 0 && Environment.GetEnvironmentVariable("CI") is null,
            "Chromium is not on PATH, so the page was not driven in a browser.");
        return Start(folder);
    }
}
