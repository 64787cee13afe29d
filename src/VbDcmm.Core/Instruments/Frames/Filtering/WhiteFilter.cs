using System.Runtime.CompilerServices;
using VbDcmm.Fitting;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>Filters one trace as white normal noise on fixed levels, which is quick, and is what the published method does.</summary>
internal sealed class WhiteFilter
{
    private int outlierCount;

    public WhiteFilter(TimeTrace trace, FilterSettings settings, double[]? expected, int vectorWidth, CancellationToken cancellation)
    {
        ReadOnlySpan<double> signal = trace.Signal.Span;
        var scale = SignalScale.Of(signal, signal.Length - signal.Count(double.NaN), settings.MostLevels);
        using var scratch = new Scratch();
        LevelFit fit = Search(settings.ChosenExposure == Exposure.Averaged ? Exposure.Averaged : Exposure.Instant);
        if (settings.ChosenExposure == Exposure.Auto && Search(Exposure.Averaged) is { Size: > 1 } averaged && averaged.Bound > fit.Bound)
        {
            fit = averaged;
        }

        LogEvidence = fit.Bound - (scale.Present * Math.Log(scale.Unit));
        DecodedLevels levels = Decode(signal, scale, fit, expected);
        var result = new FilteredTrace(trace, levels.Means, levels.Widths, levels.Path)
        {
            SignalToNoise = FilterDoubts.SignalToNoise(levels.Means, levels.Widths, levels.Path),
            Exposure = fit.Exposure,
            NoiseModel = NoiseModel.White,
            Baseline = BaselineModel.Fixed,
            Hum = 0,
            OutlierCount = outlierCount,
            StopReason = fit.Gain < settings.Tolerance ? StopReason.Converged : StopReason.IterationCap,
        };
        List<string> doubts = [.. FilterDoubts.List(result, levels.Held, settings.FewestLevels, scale, LongestOutlierRun)];
        if (LevelWander.Find(result) is (int wandering, double correlation))
        {
            doubts.Add(FormattableString.Invariant($"The signal wanders within level {wandering} (neighbouring frames correlate at {correlation:F2}), ")
                + $"so a level may be missing. {InstrumentFilter.MoreLevelsAdvice}");
        }

        // Frames that straddle a transition pull the means inward. The path stays that of instants, as in the paper.
        bool isBlurred = settings is { Exposure: null, ChosenExposure: Exposure.Instant } && StraddleCheck.IsBlurred(signal, levels.Path, levels.Means);
        if (isBlurred && Search(Exposure.Averaged) is { Size: 2 } sharp)
        {
            double[] widths = Array.ConvertAll(sharp.Posterior.Widths, width => width * scale.Unit);
            Unblurred = (Array.ConvertAll(sharp.Posterior.Means, scale.ToSignal), widths);
        }

        Result = result with { Warnings = new([.. doubts]) };

        LevelFit Search(Exposure exposure)
        {
            var kernel = LevelKernel.For(trace.Signal.Span, scale, settings.MostLevels, exposure, vectorWidth, scratch, cancellation);
            var search = new LevelSearch(kernel, trace.Signal, scale, settings);
            return expected is null ? search.Free() : search.Near([.. expected.Select(scale.ToUnits)]);
        }
    }

    public FilteredTrace Result { get; }

    /// <summary>The levels of a fit that allows for blurred frames; null if the result needs none.</summary>
    public (double[] Means, double[] Widths)? Unblurred { get; }

    /// <summary>Its lower bound, with densities in the signal's own units.</summary>
    public double LogEvidence { get; }

    public int LongestOutlierRun { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private DecodedLevels Decode(ReadOnlySpan<double> signal, SignalScale scale, LevelFit fit, double[]? expected)
    {
        LevelPosterior posterior = fit.Posterior;
        double[] means = Array.ConvertAll(posterior.Means, scale.ToSignal);
        byte[] path = fit.Decode();
        bool averaged = fit.Exposure == Exposure.Averaged;
        CountOutliers(signal, path, means, [.. Enumerable.Range(0, fit.Size).Select(i => posterior.Reach(i) * scale.Unit)], averaged);
        if (averaged)
        {
            EdgePath.ToFrames(signal, path, means);
        }

        for (int t = 0; t < path.Length; t++)
        {
            path[t] = double.IsNaN(signal[t]) ? (byte)0 : (byte)(path[t] + 1);
        }

        ExpectedLevel[] ranges = fit.Expected ?? [];
        double[] widths = Array.ConvertAll(posterior.Widths, width => width * scale.Unit);
        int[]? places = fit.Expected?.Select(range => range.Index).ToArray();
        IEnumerable<ExpectedLevel> held = ranges.Where((range, i) => posterior.Means[i] <= range.Least || posterior.Means[i] >= range.Most);
        return DecodedLevels.Of(path, means, widths, expected, places) with { Held = [.. held.Select(range => range.Index + 1)] };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountOutliers(ReadOnlySpan<double> signal, byte[] path, double[] means, double[] reaches, bool averaged)
    {
        for (int t = 0, run = 0; t < path.Length; t++)
        {
            double value = signal[t];
            if (Math.Abs(value - means[path[t]]) > reaches[path[t]] && !(averaged && Straddles(t, value)))
            {
                outlierCount++;
                LongestOutlierRun = Math.Max(LongestOutlierRun, ++run);
            }
            else if (!double.IsNaN(value))
            {
                run = 0;
            }
        }

        // The path does not say where the first frame began.
        bool Straddles(int t, double value) =>
            t > 0 ? Between(path[t - 1], path[t], value) : Enumerable.Range(0, means.Length).Any(from => Between(from, path[0], value));

        bool Between(int from, int to, double value) => Math.Abs(value - means[from]) <= reaches[from] || (value < means[from]) != (value < means[to]);
    }
}
