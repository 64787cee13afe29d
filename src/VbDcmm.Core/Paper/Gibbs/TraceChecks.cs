using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames;
using VbDcmm.Instruments.Frames.Copies;
using VbDcmm.Instruments.Frames.Levels;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Paper.Gibbs;

/// <summary>Whether the fit of one trace reproduces it. Levels that the trace does not visit are left out.</summary>
internal static class TraceChecks
{
    /// <summary>The filter's own model has one state.</summary>
    public static ModelCheck[] Run(FilteredTrace filtered, int seed, CancellationToken cancellation) => Run(
        EvidenceScan.Run(filtered, new() { MaxStateCount = 1 }, cancellation), "Measure-VbDcmmEvidence, which allows hidden states", seed, cancellation);

    public static ModelCheck[] Run(DcmmFit fit, int seed, CancellationToken cancellation) =>
        Run(fit, "Measure-VbDcmmEvidence -Joint, or all molecules together in Measure-VbDcmmEnsemble", seed, cancellation);

    private static ModelCheck[] Run(DcmmFit fit, string moreStates, int seed, CancellationToken cancellation)
    {
        FilteredTrace filtered = fit.Filtered;
        var workers = new Workers(1, cancellation);
        int[] visited = [.. Enumerable.Range(0, filtered.LevelCount).Where(level => filtered.LevelPath.Span.Contains((byte)(level + 1)))];
        FittedSignal signal = IsWhite(filtered) ? White(filtered, visited) : Refitted(filtered, visited.Length, workers);
        var context = new CheckContext(fit.Name, signal.Molecules[0].Interval, Timed: filtered.Trace.FrameTime is not null)
        {
            Condition = fit.Condition,
            MoreStates = moreStates,
            LevelNumbers = Array.ConvertAll(visited, level => level + 1),
            Seed = TraceSeed.Of(filtered.LevelPath.Span, seed),
            Workers = workers,
        };
        return SignalChecks.Run(WithKinetics(signal, fit, visited), context);
    }

    private static bool IsWhite(FilteredTrace filtered) =>
        filtered is { NoiseModel: null or NoiseModel.White, Baseline: not BaselineModel.Drifting, Hum: not > 0 };

    private static FittedSignal White(FilteredTrace filtered, int[] visited)
    {
        TimeTrace trace = filtered.Trace;
        int present = trace.FrameCount - trace.Signal.Span.Count(double.NaN);
        var scale = SignalScale.Of(trace.Signal.Span, present, filtered.LevelCount);
        double[] levels = Array.ConvertAll(visited, level => scale.ToUnits(filtered.Levels[level]));
        double[] widths = Array.ConvertAll(visited, level => Math.Max(scale.LeastWidth, filtered.Widths[level] / scale.Unit));
        float Sample(int frame) => filtered.LevelPath[frame] == 0 ? float.NaN : (float)scale.ToUnits(trace.Signal[frame]);
        Stretch[] stretches = Array.ConvertAll(
            Excerpt.Of([trace.FrameCount])[0].Stretches,
            part => new Stretch(part.Start, [.. Enumerable.Range(part.Start, part.Length).Select(Sample)], Light: null));

        // The chain is given later.
        FittedMolecule molecule = new(stretches, levels, widths, trace.FrameTime ?? 1, _ => new([0], [1])) { Rounding = scale.Rounding };
        return new([molecule], NodeLevels: [], levels, widths, LevelRates: [])
        {
            Origin = scale.Origin,
            Unit = scale.Unit,
            Averaged = filtered.Exposure == Exposure.Averaged,
            MayBeAveraged = filtered.Settings.ChosenExposure == Exposure.Instant && !filtered.Settings.UseIdealized,
            OutlierShare = (double)filtered.OutlierCount / present,
        };
    }

    /// <summary>A filtered trace keeps the kind of its instrument, but not its many numbers. So they are fitted again.</summary>
    private static FittedSignal Refitted(FilteredTrace filtered, int levelCount, Workers workers)
    {
        var options = new InstrumentOptions(
            filtered.NoiseModel ?? NoiseModel.Auto, filtered.Baseline ?? BaselineModel.Auto, filtered.Hum, filtered.Exposure == Exposure.Averaged);
        return FrameChecks.Describe(InstrumentSearch.Run([new FrameRecord(filtered.Trace)], options, [levelCount], workers, mayBeOne: false).Fit);
    }

    /// <summary>The fit's chain on the visited levels. Every copy starts where the trace does.</summary>
    private static FittedSignal WithKinetics(FittedSignal signal, DcmmFit fit, int[] visited)
    {
        double frameTime = fit.Filtered.Trace.FrameTime ?? 1;
        IKineticLaw law = FitModel.Of(fit, FrameExposure.Averaged).Law;
        Matrix<double> rates = law.Rates(frameTime) / frameTime;
        int[] nodes = [.. Enumerable.Range(0, rates.RowCount).Where(node => visited.Contains(law.LevelOf(node)))];
        double Rate(int from, int to) => from == to ? -nodes.Sum(other => other == from ? 0 : rates[from, other]) : rates[from, to];
        int first = fit.Filtered.LevelPath.Span.IndexOfAnyExcept((byte)0);
        bool IsFirst(int node) => law.LevelOf(node) + 1 == fit.Filtered.LevelPath[first] && law.StateOf(node) + 1 == fit.StatePath[first];
        var chain = new Chain([.. from start in nodes from end in nodes select Rate(start, end)], Array.ConvertAll(nodes, node => IsFirst(node) ? 1.0 : 0));
        double MeanRate(int from, int to) =>
            nodes.Where(node => law.LevelOf(node) == from).Sum(node => fit.Occupancy[law.StateOf(node)] * rates[node, node - from + to]);
        return signal with
        {
            Molecules = [signal.Molecules[0] with { DrawChain = _ => chain }],
            NodeLevels = Array.ConvertAll(nodes, node => Array.IndexOf(visited, law.LevelOf(node))),
            LevelRates = [.. from start in visited from end in visited select MeanRate(start, end)],
        };
    }
}
