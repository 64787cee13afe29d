using System.Xml.Linq;
using PuppeteerSharp;
using PuppeteerSharp.Media;
using VbDcmm.Figures.Report;
using VbDcmm.Instruments;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Simulation;
using VbDcmm.Tests.Formats;
using VbDcmm.Tests.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Figures;

public class ReportLayoutTests
{
    // The width that is left of A4 between a browser's margins.
    private const int PaperWidth = 718;

    // On a screen a table or a wide figure may scroll sideways. Nothing else may leave its parent or cover a sibling, and on paper nothing at all.
    private const string FindFaults = """
        paper => {
            const faults = [], box = e => e.getBoundingClientRect(), name = e => `${e.tagName} "${e.textContent.trim().slice(0, 30)}"`;
            const isBlock = e => e.checkVisibility() && box(e).height > 0 && getComputedStyle(e).display !== 'inline';
            for (const parent of document.querySelectorAll('body, body :not(svg, svg *, table *)')) {
                if (!isBlock(parent)) continue;
                const children = [...parent.children].filter(isBlock), outer = box(parent), scrolls = !paper && parent.matches('.scroll');
                if (!scrolls && parent.scrollWidth > parent.clientWidth + 1) faults.push(`${name(parent)} is too wide`);
                if (parent.scrollHeight > parent.clientHeight + 4) faults.push(`${name(parent)} is cut off`);
                children.forEach((child, i) => {
                    const a = box(child);
                    if (a.bottom > outer.bottom + 1 || (!scrolls && a.right > outer.right + 1)) faults.push(`${name(child)} leaves its parent`);
                    for (const other of children.slice(0, i)) {
                        const b = box(other);
                        const across = Math.min(a.right, b.right) - Math.max(a.left, b.left), down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
                        if (across > 1 && down > 1) faults.push(`${name(child)} covers ${name(other)}`);
                    }
                });
            }
            if (document.documentElement.scrollWidth > innerWidth) faults.push('the page is too wide');
            if ([...document.querySelectorAll('#table td:first-child')].some(cell => box(cell).width < 80)) faults.push('the names are crushed');
            return faults;
        }
        """;

    [SkippableFact]
    public async Task No_box_overlaps_or_overflows_on_any_screen_or_on_paper()
    {
        using var folder = new ScratchFolder();
        await using Chromium chromium = await Chromium.StartOrSkip(folder.Root);
        IPage page = chromium.Page;
        List<string> faults = [];
        foreach ((string name, byte[] report, int traceCount) in Reports())
        {
            await page.GoToAsync(new Uri(folder.Write($"{name}.html", report)).AbsoluteUri);
            foreach (int width in (int[])[400, 700, 1280, PaperWidth])
            {
                bool paper = width == PaperWidth;
                await page.SetViewportAsync(new() { Width = width, Height = 800 });
                await page.EmulateMediaTypeAsync(paper ? MediaType.Print : MediaType.Screen);
                await page.EvaluateExpressionAsync(paper ? "dispatchEvent(new Event('beforeprint'))" : "0");
                faults.AddRange((await page.EvaluateFunctionAsync<string[]>(FindFaults, paper)).Select(fault => $"{name} at {width}: {fault}"));
            }

            Assert.Equal(traceCount, (await chromium.Texts("#table tbody tr")).Length);
            Assert.Empty(await chromium.Texts("details:not([open]), figure:not(:has(a[href^='blob:']))"));
            Assert.NotEmpty(await chromium.Texts("figure"));
        }

        await page.EvaluateExpressionAsync("document.querySelector('figure a').click()");
        string saved = Path.Combine(folder.Root, "scheme-Scheme.svg");
        Assert.True(SpinWait.SpinUntil(() => File.Exists(saved), TimeSpan.FromSeconds(60)));
        Assert.Contains("AR", XDocument.Load(saved).Descendants().Select(element => element.Value));
        Assert.True(faults.Count == 0, string.Join('\n', faults));
        Assert.Empty(chromium.Faults);
    }

    private static IEnumerable<(string Name, byte[] Page, int TraceCount)> Reports()
    {
        string[] warnings = [.. "ABCDEFG".Select(letter => $"Doubt {letter}.")];
        DcmmFit single = Batches.Fit(Preset.TwoState, 1, 2, (trace, _) => trace with { Name = "2027-01-02_hairpin_100mM_NaCl_take3_film12_molecule345" })[0];
        yield return ("traces", Batches.Report([single with { Warnings = new(warnings) }, .. Batches.TwoState, single]), 26);

        EnsembleFit[] models = [Model("low salt", 1), Model("high salt", 2)];
        var beside = new ReportBuilder();
        beside.AddBeside(models[0]);
        yield return ("frames", Batches.Report(Batches.Fit(Preset.TwoState, 2, 2, (trace, _) => trace with { Condition = "low salt" }), beside), 2);
        yield return ("conditions", Page(models), 8);

        PhotonStream molecule = new PhotonSimulator(TraceModel.FromRates([0.2, 0.8], [150, 150], [0]), new(1e4, 0.5)).Simulate(seed: 1);
        yield return ("photons", Page([EnsembleAnalysis.Run([molecule], new() { LevelCount = [2], MaxStateCount = 1 }, threads: 1)]), 0);

        SchemeDraft gate = Mechanism.Draft("C <> O : opening, shutting", guess: "opening=100 shutting=300");
        SchemeDraft binding = Mechanism.Draft("R <> AR : kon * c, koff; AR <> O : beta, alpha", guess: "kon=30 koff=100 beta=600 alpha=400", variables: "c");
        DwellList[] titration = [Mechanism.Dwells(binding.Build(), 300, new(1e-4), 1, "c=1"), Mechanism.Dwells(binding.Build(), 300, new(1e-4), 2, "c=5")];
        yield return ("dwells", Page([], Mechanism.Fit(gate, Mechanism.Dwells(gate.Build(), 300, new(1e-4)))), 0);
        yield return ("scheme", Page([], Mechanism.Fit(binding, titration)), 0);
    }

    private static EnsembleFit Model(string condition, int seed) => EnsembleAnalysis.Run(
        Enumerable.Range(0, 4).Select(i => new Simulator(Presets.Get(Preset.TwoState)).Simulate(900, seed, i) with { Condition = condition }),
        new() { LevelCount = [2], MinStateCount = 2, MaxStateCount = 2, RateModel = RateModel.Shared },
        threads: 1);

    private static byte[] Page(EnsembleFit[] models, params SchemeFit[] schemes)
    {
        var report = new ReportBuilder();
        models.SelectMany(model => model.Fits).ToList().ForEach(fit => report.Add(ReportEntry.Of(fit, inEnsemble: true)));
        Array.ForEach(models, report.Add);
        report.Add([], models.Select(EnsembleLandscape.Of));
        report.Schemes.AddRange(schemes);
        return Batches.Report([], report);
    }
}
