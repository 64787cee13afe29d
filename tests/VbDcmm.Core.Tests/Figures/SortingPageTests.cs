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

    [Fact]
    public void Two_traces_that_a_selection_could_not_tell_apart_are_refused()
    {
        var page = new SortingPage(Stream.Null);
        page.Add(Entry(Traces[0]));
        page.Add(Entry(Traces[0] with { Condition = "other" }));
        Assert.Equal("DuplicateName", Assert.Throws<VbDcmmException>(() => page.Add(Entry(Traces[0]))).ErrorId);
    }

    private static SortingEntry Entry(TimeTrace trace) => new(trace, filtered: null, fit: null, CancellationToken.None);

    private static async Task<string> Open(Chromium chromium, ScratchFolder folder, TraceSelection? earlier)
    {
        using var stream = new MemoryStream();
        var page = new SortingPage(stream, earlier);
        Array.ForEach(Traces, trace => page.Add(Entry(trace)));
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
