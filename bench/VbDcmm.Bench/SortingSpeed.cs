using System.Diagnostics;
using VbDcmm.Analysis;
using VbDcmm.Cleaning;
using VbDcmm.Figures.Sorting;
using VbDcmm.Numerics;
using VbDcmm.Tests.Cleaning;
using VbDcmm.Tests.Figures;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>The sorting page with 5,000 traces of 2,000 frames: writing it, opening it, and the wait after a key.</summary>
internal sealed class SortingSpeed : IBenchmark
{
    private const int TraceCount = 5000, FrameCount = 2000, KeyCount = 100;

    // The time from a key to the frame that shows its result, in the page's own clock.
    private const string TimeKey = """
        key => new Promise(done => {
            const start = performance.now();
            document.body.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true }));
            requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
        })
        """;

    public void Run(Workloads work)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("vbdcmm-sorting-");
        try
        {
            string path = Path.Combine(folder.FullName, "sort.html");
            var clock = Stopwatch.StartNew();
            Write(path);
            Console.WriteLine(
                $"  simulated and wrote {TraceCount} traces in {clock.Elapsed.TotalSeconds:F1} s: {new FileInfo(path).Length / 1e6:F0} MB");
            if (Chromium.Executable.Length == 0)
            {
                Console.WriteLine("  Chromium is not on PATH, so the page was not opened.");
                return;
            }

            Drive(path, folder.FullName).GetAwaiter().GetResult();
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static void Write(string path)
    {
        using FileStream stream = File.Create(path);
        var page = new SortingPage(stream);
        var jobs = new OrderedWork(Cores.Allotted, CancellationToken.None);
        TimeTrace Record(int i) =>
            new RawMolecule { Seed = i, FrameCount = FrameCount, DonorBleach = 500 + (i % FrameCount) }.Record() with { Name = $"molecule {i}" };
        foreach (TraceQuality quality in TraceQuality.Of([.. Enumerable.Range(0, TraceCount).Select(Record)], new(Cores.Allotted)))
        {
            jobs.Add(() => new SortingEntry(quality, null, null), page.Add, fault => throw fault);
        }

        jobs.Finish();
        page.Finish("selection.csv");
    }

    private static async Task Drive(string path, string folder)
    {
        await using Chromium chromium = await Chromium.Start(folder);
        await chromium.Page.SetViewportAsync(new() { Width = 1500, Height = 900 });
        var clock = Stopwatch.StartNew();
        await chromium.Page.GoToAsync(new Uri(path).AbsoluteUri, timeout: 0);
        Console.WriteLine($"  opens in {clock.Elapsed.TotalSeconds:F1} s");
        foreach (string key in (string[])["ArrowRight", "k"])
        {
            List<double> waits = [];
            for (int i = 0; i < KeyCount; i++)
            {
                waits.Add(await chromium.Page.EvaluateFunctionAsync<double>(TimeKey, key));
            }

            Console.WriteLine(
                $"  {key} shows the next trace in {waits.Order().ElementAt(KeyCount / 2):F0} ms (median), {waits.Max():F0} ms at worst");
        }

        clock.Restart();
        await chromium.Page.ClickAsync("#keep-listed");
        Console.WriteLine($"  keeping all takes {clock.Elapsed.TotalSeconds:F1} s: {(await chromium.Texts("#tally"))[0]}");
    }
}
