using VbDcmm.Analysis;
using VbDcmm.Figures;
using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Report;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Paper.Evidence;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Figures;

/// <summary>Fits to draw, and the steps from fits to a figure or a report.</summary>
internal static class Batches
{
    private static readonly Lazy<DcmmFit[]> TwoLevels = new(() => Fit(Preset.TwoState, 24, 2)), ThreeLevels = new(() => Fit(Preset.ThreeLevel, 14, 3));

    public static FigureOptions Usual { get; } = new(null, null, 5, 1);

    public static DcmmFit[] TwoState => TwoLevels.Value;

    public static DcmmFit[] ThreeLevel => ThreeLevels.Value;

    public static DcmmFit[] Fit(Preset preset, int count, int levelCount, Func<TimeTrace, int, TimeTrace> change = null) =>
    [
        .. Enumerable.Range(0, count).Select(i => (change ?? ((trace, _) => trace))(new Simulator(Presets.Get(preset)).Simulate(5000, 1, i), i))
            .Select(trace => EvidenceScan.Run(HmmFilter.Run(trace, new() { LevelCount = levelCount }), new() { MaxStateCount = 3, Restarts = 8 })),
    ];

    public static Figure Draw(FigureKind kind, params object[] inputs) => Draw(kind, Usual, inputs);

    public static Figure Draw(FigureKind kind, FigureOptions options, params object[] inputs)
    {
        var run = new FigureRun(kind, options, new(1, _ => { }, default));
        if (run.DrawsEachTrace)
        {
            return run.TryAdd(inputs[0]) ? run.Draw() : run.DrawTrace(inputs[0], new(default));
        }

        foreach (object input in inputs.Where(input => !run.TryAdd(input)))
        {
            run.Prepare(input, false, new(default))();
        }

        return run.Draw();
    }

    public static Datum[] Data(this Panel panel, string series) => [.. panel.Marks.Where(mark => mark.Name == series).SelectMany(mark => mark.Data)];

    public static byte[] Report(IEnumerable<DcmmFit> fits, ReportBuilder report = null, int threads = 1)
    {
        report ??= new();
        var findings = new BatchFindings(threads, _ => { }, default);
        foreach (DcmmFit fit in fits)
        {
            report.Add(ReportEntry.Of(fit));
            findings.Arrows.Add(fit.Condition, KineticArrow.OrStill(fit));
        }

        report.Add(findings.Clusterings(), findings.Landscapes());
        using var page = new MemoryStream();
        report.Write(page, threads, default);
        Assert.DoesNotContain("failed unexpectedly", System.Text.Encoding.UTF8.GetString(page.ToArray()), StringComparison.Ordinal);
        return page.ToArray();
    }
}
