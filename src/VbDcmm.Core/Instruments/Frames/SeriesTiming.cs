using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames.Levels;
using VbDcmm.Instruments.Timing;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Frames;

/// <summary>
/// Chooses one way to read the rates of several conditions. Measured dwells are not exponential, so a bin lowers the rates, and lowers
/// fast ones most. Conditions are therefore timed in one bin that is short for all of them, or else all are fitted whole.
/// </summary>
internal static class SeriesTiming
{
    /// <summary>Frames are averaged only if the briefest level of the fastest condition still lasts this many bins.</summary>
    public const double LeastBins = 10;

    // The rate out of a level that is left fewer times than this comes from the prior.
    private const double FewestExits = 4;

    /// <param name="pooled">What suits all the traces, taken as one condition.</param>
    /// <param name="options">What the user has set.</param>
    /// <param name="workers">The threads.</param>
    public static SignalModel Of(SignalModel pooled, InstrumentOptions options, Workers workers)
    {
        FrameFit signal = pooled.Signal;
        (string?, VariableSet)[] labels = [.. signal.Set.Records.Select(record => (record.Trace.Condition, record.Trace.Variables))];
        (string?, VariableSet)[] conditions = [.. labels.Distinct()];
        if (conditions.Length == 1 || options.Resolution is not null || !signal.Levels.Zip(signal.Levels.Skip(1)).All(pair => pair.First < pair.Second))
        {
            return pooled;
        }

        int[] conditionOf = Array.ConvertAll(labels, label => Array.IndexOf(conditions, label));
        double[] exits = FastestExits(signal, conditionOf, workers);
        if (ShortestBins(signal, conditionOf, exits, workers) is not { } needed)
        {
            return SignalModel.Whole(Blurred(signal, workers));
        }

        // The pooled bin may be the longer, to outvote wild frames.
        double bin = Math.Max(needed.Max(), pooled.Bins?.Sizes.Min() > 1 ? pooled.Resolution!.Value : 0);
        return bin > 0 && LeastBins * bin * exits.Max() <= 1 ? SignalModel.Of(signal, options with { Resolution = bin }, workers)
            : needed.Max() == 0 ? SignalModel.Of(signal, options with { Resolution = signal.Set.FrameTimes.Min() }, workers)
            : SignalModel.Whole(signal);
    }

    /// <summary>For each condition, the largest rate out of a level, from the whole signal.</summary>
    private static double[] FastestExits(FrameFit signal, int[] conditionOf, Workers workers)
    {
        Model model = new SeriesInstrument(signal.Instrument, conditionOf).OneStateEach();
        Pass pass = new Climb(model, signal.Estimate, workers).Run(tolerance: 1, FrameFitter.MostPasses).Current.Pass;
        return [.. pass.Chains.Zip(pass.ChainGradients, (chain, slopes) =>
            chain.ExitRates.Where((rate, level) => rate * slopes.Time[level] >= FewestExits).DefaultIfEmpty(0).Max())];
    }

    /// <summary>For each condition, the shortest bin that resolves its levels, or 0 if single frames do. Null if some condition has none.</summary>
    private static double[]? ShortestBins(FrameFit signal, int[] conditionOf, double[] exits, Workers workers)
    {
        FlatSignal[] flat = FlatSignal.Of(signal, workers);
        double[] bins = new double[exits.Length];
        for (int condition = 0; condition < bins.Length; condition++)
        {
            T[] Own<T>(T[] ofEach) => [.. ofEach.Where((_, recording) => conditionOf[recording] == condition)];
            double[] frameTimes = Own(signal.Set.FrameTimes);
            if (Binning.Shortest(Own(flat), frameTimes, signal.Levels, exits[condition], workers) is not { } own)
            {
                return null;
            }

            bins[condition] = own.Sizes.Zip(frameTimes, (size, frameTime) => size > 1 ? size * frameTime : 0).Max();
        }

        return bins;
    }

    private static FrameFit Blurred(FrameFit signal, Workers workers)
    {
        var instrument = new FrameInstrument(signal.Set, signal.Setup with { Blurs = true });
        return new(new Climb(Model.OneState(instrument), signal.Estimate, workers).ToFit(tolerance: double.PositiveInfinity));
    }
}
