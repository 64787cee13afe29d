using PuppeteerSharp;
using VbDcmm.Figures.Report;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Tests.Formats;

namespace VbDcmm.Tests.Figures;

public class BrowserTests
{
    private static readonly string[] Names = ["=1+1", "<b>x</b>", "</script><!-- <script>", "é [1] \"q\" &amp; a^{2}"];

    [SkippableFact]
    public async Task The_report_sorts_filters_and_opens_a_trace_offline_and_keeps_names_as_text()
    {
        DcmmFit[] fits = Batches.Fit(Preset.TwoState, 30, 2, (trace, i) => trace with
        {
            Name = i < Names.Length ? Names[i] : $"molecule {i}",
            Condition = i % 3 == 0 ? "<i>low</i>" : "high",
            Warnings = new(i == 1 ? ["<u>Dark</u> tail."] : []),
            Donor = new([.. trace.Signal.Select(value => 1 - value)]),
            Acceptor = trace.Signal,
        });
        using var folder = new ScratchFolder();
        string url = new Uri(folder.Write("données [1] a b/report.html", Batches.Report(fits, new ReportBuilder { Title = "<s>T</s>" }))).AbsoluteUri;
        await using Chromium chromium = await Chromium.StartOrSkip(folder.Root);
        IPage page = chromium.Page;
        await page.GoToAsync(url);
        Task<string[]> Texts(string selector) => chromium.Texts(selector);
        Task<string> Picture() => page.EvaluateExpressionAsync<string>("document.getElementById('plot').toDataURL()");
        const string NameCells = "#table td:first-child";

        Assert.Equal(fits.Take(25).Select(fit => fit.Name), await Texts(NameCells));
        await page.ClickAsync("#forward");
        Assert.Equal(fits.Skip(25).Select(fit => fit.Name), await Texts(NameCells));

        string transitions = $"#table th:nth-child({Array.IndexOf(await Texts("#table th"), "Transitions") + 1})";
        await page.ClickAsync(transitions);
        Assert.Equal(fits.OrderBy(fit => fit.Filtered.TransitionCount).Take(25).Select(fit => fit.Name), await Texts(NameCells));
        await page.ClickAsync(transitions);
        DcmmFit[] falling = [.. fits.OrderByDescending(fit => fit.Filtered.TransitionCount)];
        await page.SelectAsync("#condition", "0");
        await page.SelectAsync("#kind", "several");
        await page.TypeAsync("#search", "MOLECULE 1");
        string[] left = [.. falling.Where(fit => fit.Condition != "high" && fit.StateCount > 1 && fit.Name.StartsWith("molecule 1", StringComparison.Ordinal))
            .Select(fit => fit.Name)];
        Assert.Equal(left, await Texts(NameCells));

        await page.ClickAsync(NameCells);
        Assert.Equal([$"{left[0]} (<i>low</i>)"], await Texts("dialog[open] #name"));
        Assert.InRange(
            await page.EvaluateExpressionAsync<int>(
            "viewer.pen.getImageData(0, 0, plot.width, plot.height).data.filter((byte, i, all) => i % 4 == 0 && byte == 0xD5 && all[i + 1] == "
            + "0x5E).length"), 100, 100_000);
        string whole = await Picture();
        await page.Mouse.MoveAsync(300, 250);
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(400, 250);
        await page.Mouse.UpAsync();
        Assert.NotEqual(whole, await Picture());
        await page.Keyboard.PressAsync("ArrowRight");
        Assert.Equal([$"{left[1]} (<i>low</i>)"], await Texts("dialog[open] #name"));
        await page.ClickAsync("#close");

        await (await page.QuerySelectorAllAsync("[data-warning]"))[Array.FindIndex(
            await Texts("li:has([data-warning])"), text => text.Contains("<u>", StringComparison.Ordinal))].ClickAsync();
        await page.ClickAsync(NameCells);
        Assert.Equal(["<b>x</b> (high)", "<u>Dark</u> tail."], await Texts("dialog[open] #name, #doubts div:first-child"));
        const string Unseen = "describe({ rates: [[0, 1, 2, 0.01, 0.001, 0.0437, 0]], clock: [0, 1], levels: [], models: [], warnings: [] })";
        await page.EvaluateExpressionAsync(Unseen);
        Assert.Equal(["Switch 1→2", "< 0.044", "upper limit", "0"], await Texts("#facts table:last-of-type td"));
        Assert.Empty(await Texts("i, u, s, table b, dialog b, li b"));
        Assert.Contains("<i>low</i>", await Texts("svg text"));
        Assert.Empty(chromium.Faults);
        Assert.Equal([Uri.UnescapeDataString(url)], chromium.Requests);
    }
}
