using VbDcmm.Fitting;
using VbDcmm.Instruments.Timing;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Paper.Evidence;

/// <summary>
/// The transition rates of one trace's states, read from its signal by timing. A path of levels lacks the dwells that are lost
/// in the noise or within a frame, so rates that are counted on it are too low.
/// </summary>
internal static class TimedRates
{
    // A path of instants whose width is under this share of the gap loses under 3% of even its one-frame dwells.
    private const double FaultlessShare = 1.0 / 6;

    private const double Tolerance = 0.01;
    private const int MostPasses = 100;

    /// <summary>Null where the path is right as it stands, or where no bin resolves the levels.</summary>
    /// <param name="fit">Of a level path.</param>
    /// <param name="counts">Its steps.</param>
    public static KineticTable? Of(DcmmFit fit, PathCounts counts)
    {
        int[] levels = PathCounts.Occupied(counts.LevelFrames);
        if (levels.Length < 2 || fit.Filtered.Settings.UseIdealized)
        {
            return null;
        }

        int[] states = PathCounts.Occupied(counts.StateFrames);
        TimeTrace trace = fit.Filtered.Trace;
        double frameTime = trace.FrameTime ?? 1;
        double Exit(int level) => 1 - (states.Sum(state => counts.Steps.TransitionRow(state, level)[level]) / counts.LevelFrames[level]);
        var workers = new Workers(1, CancellationToken.None);
        double[] places = Array.ConvertAll(levels, level => fit.Filtered.Levels[level]);
        double[] scaled = Array.ConvertAll(places, place => (place - places[0]) / (places[^1] - places[0]));
        Binning? bins = Binning.Shortest([Flat(fit.Filtered, places[0], places[^1])], [frameTime], scaled, levels.Max(Exit) / frameTime, workers);
        if (bins is null or { Sizes: [1], IsBlurred: false, WidthShare: < FaultlessShare })
        {
            return null;
        }

        bool? averaged = fit.Filtered.Settings.Exposure switch { Exposure.Instant => false, Exposure.Averaged => true, _ => null };
        TimingInstrument whole = bins.ToInstrument([new(trace.Name, trace.Variables, trace.FrameCount * frameTime)], [frameTime], averaged);
        IEnumerable<Quantity> Rates(int state) =>
            Read(Within(whole, fit.StatePath, state, bins.Sizes[0]), Start(counts, state, levels, frameTime), workers)
                .Select(rate => rate with { Key = QuantityKey.Transition(state, levels[rate.Key.Level!.Value], levels[rate.Key.To!.Value]) });
        return new([.. states.SelectMany(Rates)]);
    }

    /// <summary>The signal less its baseline, from 0 on the lowest level to 1 on the highest.</summary>
    private static FlatSignal Flat(FilteredTrace filtered, double lowest, double highest)
    {
        ReadOnlySpan<double> signal = filtered.Trace.Signal.Span;
        ReadOnlySpan<byte> path = filtered.LevelPath.Span;
        float[] values = new float[signal.Length];
        for (int t = 0; t < values.Length; t++)
        {
            values[t] = path[t] == 0 ? float.NaN : (float)((signal[t] - filtered.DriftAt(t) - lowest) / (highest - lowest));
        }

        return new(values, FlatSignal.PhotonsOf(filtered.Trace, 0, values.Length));
    }

    /// <summary>The bins of other states count as missing.</summary>
    private static TimingInstrument Within(TimingInstrument whole, FramePath states, int state, int binSize)
    {
        byte[] symbols = [.. whole.Timed[0].Symbols];
        for (int bin = 0; bin < symbols.Length; bin++)
        {
            byte own = states.Span[Math.Min((bin * binSize) + (binSize / 2), states.Count - 1)];
            symbols[bin] = own == state + 1 ? symbols[bin] : (byte)0;
        }

        return new([whole.Timed[0] with { Symbols = symbols }], whole.Levels, whole.Averaged);
    }

    private static Estimate Start(PathCounts counts, int state, int[] levels, double frameTime) =>
        StateKinetics.Pairs(levels.Length).Aggregate(Estimate.Empty, (start, pair) =>
        {
            double[] row = counts.Steps.TransitionRow(state, levels[pair.From]).ToArray();
            double chance = (row[levels[pair.To]] + 0.5) / (row.Sum() + 1);
            return start.With(StateKinetics.TransitionName(0, pair.From, pair.To), Math.Log(chance / frameTime));
        });

    private static Quantity[] Read(TimingInstrument timing, Estimate start, Workers workers)
    {
        Fit fit = new Climb(Model.OneState(timing), start, workers).Finish(Tolerance, MostPasses);
        var reader = new GeneratorReader(fit, new int[timing.LevelCount]) { FastestMeasured = timing.MostJumps / timing.Resolution };
        return reader.Read(new Curvature(fit, workers, central: false).Covariance, scores: null, wanted: _ => true, workers);
    }
}
