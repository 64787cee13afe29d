using PuppeteerSharp;
using VbDcmm.Cleaning;
using VbDcmm.Figures.Sorting;
using VbDcmm.Formats.Tables;
using VbDcmm.Tests.Cleaning;
using VbDcmm.Tests.Formats;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Figures;

public class SortingPageTests
{
    private static readonly string[] Names = ["=1+1", "</script><!-- <b>x</b>", "é, \"q\";\n&amp; Ж", "'=1+1", " 007 ", "plain"];

    private static readonly TimeTrace[] Traces =
    [
        .. Names.Select((name, i) => new RawMolecule { Seed = i, FrameCount = 500, DonorBleach = 450 - (50 * i) }.Record() with
        {
            Name = name,
            Condition = i == 2 ? "<i>low</i>" : null,
            FirstFrame = 30,
        }),
    ];

    [SkippableFact]
    public async Task What_is_kept_cropped_and_labelled_survives_a_reload_and_is_exactly_what_is_selected()
    {
        using var folder = new ScratchFolder();
        await using Chromium chromium = await Chromium.StartOrSkip(folder.Root);
        IPage page = chromium.Page;
        string url = await Open(chromium, folder, earlier: null);
        Assert.Equal(Names, await chromium.Texts("tbody td:first-child"));

        await Drag(page, from: 100, to: 300);
        await Press(page, "2", "k", "r", "l");
        await page.Keyboard.TypeAsync("+keep, \"r\"\n");
        await Press(page, "b", "k", "k", "k", "u");
        string[] state = await chromium.Texts("#tally, #kept-frames, #name");
        Assert.Equal([Names[4], "3 kept, 1 rejected, 2 undecided", "1,050 kept frames"], state);
        await page.ReloadAsync();
        Assert.Equal(state, await chromium.Texts("#tally, #kept-frames, #name"));

        TraceSelection selection = await Save(page, folder);
        TimeTrace[] kept = [.. Traces.Select(selection.Apply).OfType<TimeTrace>()];
        Assert.Equal(
            [(Names[0], 130, 200, "2"), (Names[2], 30, 350, "+keep, \"r\""), (Names[3], 30, 500, null)],
            kept.Select(trace => (trace.Name, trace.FirstFrame, trace.FrameCount, trace.Label)));
        Assert.Equal(Traces[0].Signal.Skip(100).Take(200), kept[0].Signal);
        Assert.StartsWith("2 trace(s) are neither kept nor rejected", Assert.Single(selection.Warnings()), StringComparison.Ordinal);
        Assert.Contains("\n\"'=1+1\",True,130,329,", File.ReadAllText(Path.Combine(folder.Root, "selection.csv")), StringComparison.Ordinal);
        Assert.Empty(await chromium.Texts("i, b"));
        Assert.Empty(chromium.Faults);
        Assert.Equal([Uri.UnescapeDataString(url)], chromium.Requests.Distinct());
    }

    [SkippableFact]
    public async Task The_list_sorts_and_filters_and_a_selection_carries_on_with_the_rows_of_other_traces()
    {
        using var folder = new ScratchFolder();
        await using Chromium chromium = await Chromium.StartOrSkip(folder.Root);
        IPage page = chromium.Page;
        SelectionRow[] earlier = [new(Names[0]) { Keep = true, Start = 40, End = 49, Label = "a" }, new("elsewhere") { Keep = true, End = 7 }];
        await Open(chromium, folder, new(earlier));
        Assert.Equal([Names[1], "10 kept frames"], await chromium.Texts("#name, #kept-frames"));

        await page.ClickAsync($"#table th:nth-child({Array.IndexOf(await chromium.Texts("#table th"), "Usable frames") + 1})");
        await page.TypeAsync("[aria-label='Usable frames: max']", "275\n");
        Assert.Equal([Names[5], Names[4]], await chromium.Texts("tbody td:first-child"));
        await page.ClickAsync("#reject-listed");
        await page.TypeAsync("[aria-label='Name: contains']", "no such\n");
        await Press(page, "k", "b", "1", "ArrowRight");

        TraceSelection selection = await Save(page, folder);
        Assert.Equal([true, null, null, null, false, false, true], selection.Rows.Select(row => row.Keep));
        Assert.Equal((earlier[0], earlier[1]), (selection.Rows[0], selection.Rows[^1]));
        Assert.Empty(chromium.Faults);
    }

    [SkippableFact]
    public async Task Rejecting_all_undecided_leaves_what_was_just_kept()
    {
        using var folder = new ScratchFolder();
        await using Chromium chromium = await Chromium.StartOrSkip(folder.Root);
        await Open(chromium, folder, earlier: null);
        await chromium.Page.SelectAsync("[aria-label='Choice: is']", "Undecided");
        await Press(chromium.Page, "k", "k");
        Assert.Equal(["Reject all 4 that still match"], await chromium.Texts("#reject-listed"));
        await chromium.Page.ClickAsync("#reject-listed");
        Assert.Equal([true, true, false, false, false, false], (await Save(chromium.Page, folder)).Rows.Select(row => row.Keep));
    }

    [SkippableFact]
    public async Task A_new_page_shows_its_selection_file_and_only_offers_the_browsers_older_work()
    {
        using var folder = new ScratchFolder();
        await using Chromium chromium = await Chromium.StartOrSkip(folder.Root);
        IPage page = chromium.Page;
        SelectionRow[] file = [new(Names[0]) { Keep = true }];
        string[] fromFile = ["1 kept, 0 rejected, 5 undecided"], worked = ["1 kept, 2 rejected, 3 undecided"];
        await Open(chromium, folder, new(file));
        await Press(page, "r", "r");
        await page.ReloadAsync();
        Assert.Equal(worked, await chromium.Texts("#tally, #offer:not([hidden])"));

        await Open(chromium, folder, new(file));
        Assert.Equal(fromFile, await chromium.Texts("#tally"));
        Assert.Contains("other choices for 2 trace(s)", Assert.Single(await chromium.Texts("#offer:not([hidden])")), StringComparison.Ordinal);
        await page.ClickAsync("#take-earlier");
        Assert.Equal(worked, await chromium.Texts("#tally, #offer:not([hidden])"));
        await Press(page, "u");
        Assert.Equal(fromFile, await chromium.Texts("#tally"));
        Assert.Empty(chromium.Faults);
    }

    [SkippableFact]
    public async Task A_label_needs_no_Enter_and_the_click_after_it_counts()
    {
        using var folder = new ScratchFolder();
        await using Chromium chromium = await Chromium.StartOrSkip(folder.Root);
        IPage page = chromium.Page;
        await Open(chromium, folder, earlier: null);
        await Press(page, "l");
        await page.Keyboard.TypeAsync("very fast ");
        await page.ClickAsync("tbody tr:nth-child(4)", new() { Delay = 50 });
        await Press(page, "r", "l");
        await page.Keyboard.TypeAsync("mistake");
        await Press(page, "Enter", "u", "l");
        await page.Keyboard.TypeAsync("slow");
        await page.ReloadAsync();
        Assert.Equal(
            [(null, "very fast"), (null, null), (null, null), (false, null), (null, "slow"), (null, null)],
            (await Save(page, folder)).Rows.Select(row => (row.Keep, row.Label)));
    }

    [SkippableFact]
    public async Task The_list_opens_on_the_best_and_scrolls_to_every_row_at_any_width()
    {
        using var folder = new ScratchFolder();
        await using Chromium chromium = await Chromium.StartOrSkip(folder.Root);
        IPage page = chromium.Page;
        await Open(chromium, folder, earlier: null, [.. Enumerable.Range(0, 200).Select(i => Traces[5] with { Name = $"spot {i}", Score = i / 200.0 })]);
        Assert.Equal(["spot 199"], await chromium.Texts("#name"));

        await page.HoverAsync("tbody tr");
        await page.Mouse.WheelAsync(0, 100_000);
        await page.WaitForExpressionAsync("document.querySelector('tbody tr:last-child td')?.textContent === 'spot 0'");
        await page.ClickAsync("tbody tr:last-child");
        await Press(page, "ArrowLeft", "PageUp", "PageUp");
        const string IsInView = """
            (row => row.bottom <= byId('rows').getBoundingClientRect().bottom && row.top >= byId('table').tHead.getBoundingClientRect().bottom - 1)
            (document.querySelector('tr[aria-current]').getBoundingClientRect())
            """;
        await page.WaitForExpressionAsync(IsInView);
        Assert.Equal(["spot 21"], await chromium.Texts("#name"));
        foreach (int width in (int[])[400, 700, 1280])
        {
            await page.SetViewportAsync(new() { Width = width, Height = 800 });
            Assert.InRange(await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), 0, width);
        }
    }

    [SkippableFact]
    public async Task A_key_that_is_held_down_decides_once()
    {
        using var folder = new ScratchFolder();
        await using Chromium chromium = await Chromium.StartOrSkip(folder.Root);
        await Open(chromium, folder, earlier: null);
        await chromium.Page.Keyboard.DownAsync("r");
        await chromium.Page.Keyboard.DownAsync("r");
        await chromium.Page.Keyboard.UpAsync("r");
        Assert.Equal(["0 kept, 1 rejected, 5 undecided"], await chromium.Texts("#tally"));
    }

    [Fact]
    public void Two_traces_that_a_selection_could_not_tell_apart_are_refused()
    {
        var page = new SortingPage(Stream.Null);
        page.Add(Entry(Traces[0]));
        page.Add(Entry(Traces[0] with { Condition = "other" }));
        Assert.Equal("DuplicateName", Assert.Throws<VbDcmmException>(() => page.Add(Entry(Traces[0]))).ErrorId);
    }

    private static SortingEntry Entry(TimeTrace trace) =>
        new(TraceQuality.Of([trace], new(threads: 1))[0] with { Score = trace.Score }, filtered: null, fit: null);

    private static async Task<string> Open(Chromium chromium, ScratchFolder folder, TraceSelection? earlier, TimeTrace[]? traces = null)
    {
        using var stream = new MemoryStream();
        var page = new SortingPage(stream, earlier);
        Array.ForEach(traces ?? Traces, trace => page.Add(Entry(trace)));
        page.Finish("selection.csv");
        string url = new Uri(folder.Write("données [1] a b/sort.html", stream.ToArray())).AbsoluteUri;
        await chromium.Page.SetViewportAsync(new() { Width = 1500, Height = 900 });
        await chromium.Page.GoToAsync(url);
        return url;
    }

    private static async Task Press(IPage page, params string[] keys)
    {
        foreach (string key in keys)
        {
            await page.Keyboard.PressAsync(key);
        }
    }

    private static async Task Drag(IPage page, int from, int to)
    {
        Task<decimal> Pixel(int frame) => page.EvaluateExpressionAsync<decimal>($"byId('plot').getBoundingClientRect().left + viewer.x({frame})");
        await page.Mouse.MoveAsync(await Pixel(from), 250);
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(await Pixel(to), 250);
        await page.Mouse.UpAsync();
    }

    private static async Task<TraceSelection> Save(IPage page, ScratchFolder folder)
    {
        string path = Path.Combine(folder.Root, "selection.csv");
        await Press(page, "s");
        for (int wait = 0; wait < 1200 && !(File.Exists(path) && new FileInfo(path).Length > 0); wait++)
        {
            await Task.Delay(50);
        }

        return SelectionFile.Read(path);
    }
}
