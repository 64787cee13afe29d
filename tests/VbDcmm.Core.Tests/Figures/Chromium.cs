using System.Collections.Concurrent;
using PuppeteerSharp;

namespace VbDcmm.Tests.Figures;

/// <summary>A headless browser with one page, which notes every error and request. The benchmarks use it too.</summary>
internal sealed partial class Chromium(IBrowser browser, IPage page) : IAsyncDisposable
{
    private static readonly string[] Flags =
    [
        "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
        "--disable-background-networking", "--disable-component-update", "--disable-sync",
    ];

    /// <summary>Empty if there is none on PATH.</summary>
    public static string Executable { get; } = (
        from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        from name in new[] { "chromium", "chromium-browser", "google-chrome", "chrome.exe" }
        select Path.Combine(folder, name)).FirstOrDefault(File.Exists, "");

    public IPage Page => page;

    public ConcurrentBag<string> Faults { get; } = [];

    public ConcurrentBag<string> Requests { get; } = [];

    /// <summary>Starts the browser on a blank page.</summary>
    /// <param name="folder">For its profile and its downloads.</param>
    public static async Task<Chromium> Start(string folder)
    {
        string[] sandbox = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        IBrowser browser = await Puppeteer.LaunchAsync(new()
        {
            ExecutablePath = Executable.Length > 0 ? Executable : throw new FileNotFoundException("Chromium is not on PATH."),
            IgnoreDefaultArgs = true,
            Timeout = 120_000,
            Args = [.. Flags, $"--user-data-dir={Path.Combine(folder, "profile")}", .. sandbox, "about:blank"],
        });
        var chromium = new Chromium(browser, await browser.NewPageAsync());
        chromium.Page.Console += (_, said) => chromium.Faults.Add(said.Message.Text);
        chromium.Page.PageError += (_, error) => chromium.Faults.Add(error.Message);
        chromium.Page.Request += (_, asked) => chromium.Requests.Add(Uri.UnescapeDataString(asked.Request.Url));
        await chromium.Page.Client.SendAsync("Browser.setDownloadBehavior", new { behavior = "allow", downloadPath = folder });
        return chromium;
    }

    public Task<string[]> Texts(string selector) =>
        page.EvaluateFunctionAsync<string[]>("s => [...document.querySelectorAll(s)].map(e => e.textContent)", selector);

    public async ValueTask DisposeAsync()
    {
        await browser.CloseAsync();
        await browser.DisposeAsync();
    }
}
