using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Fitting;
using VbDcmm.Markov;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>Cheap signs that white normal noise on fixed levels will not do for a trace, so that the search for its instrument is worth the time.</summary>
internal static class Handover
{
    /// <summary>Noise that correlates more than this from frame to frame makes excursions that pass for dwells.</summary>
    public const double StrongCorrelation = 0.6;

    /// <summary>Where dwells last more than so many frames, a few excursions matter, and a weaker correlation makes them.</summary>
    public const double LongDwell = 50, WeakCorrelation = 0.35;

    /// <summary>The scatter of a baseline, as a share of the least gap between levels: one that is looked into, and one that is always fitted.</summary>
    public const double WeakDrift = 0.1, StrongDrift = 0.2;

    /// <summary>A weak drift is fitted if taking it away changes the number of transitions by more than this share.</summary>
    public const double DriftEffect = 0.1;

    /// <summary>In widths: levels that are closer may be one level, cut in two to imitate correlated noise.</summary>
    public const double CloseLevels = 2;

    /// <summary>This many outliers in a row are a level or a blink.</summary>
    public const int LongRun = 10;

    // With fewer pairs of frames, white noise can show a strong correlation by chance.
    private const int FewestPairs = 100;

    // The frames in a block whose mean shows the baseline, and the frames that a rival regression looks back over.
    private const int Block = 256, Lags = 16;

    // The frames at the start of a long record that are fitted first, and how many times as long such a record is.
    private const int StartLength = 5000, LongRecord = 8;

    // Frames farther from their level, in widths, are outliers.
    private const double Reach = 4;

    /// <summary>Whether the settings allow nothing else.</summary>
    public static bool IsRuledOut(InstrumentOptions options) => options is { NoiseModel: NoiseModel.White, Baseline: BaselineModel.Fixed, Hum: 0 };

    /// <summary>Whether the signal is made of whole counts, so few that their noise is far from normal.</summary>
    public static bool HasFewPhotons(TimeTrace trace)
    {
        if (CountNoise.IsRatio(trace))
        {
            return MeanOfPresent(trace.Donor!.Span) + MeanOfPresent(trace.Acceptor!.Span) < CountNoise.FewPhotons;
        }

        return CountNoise.IsWhole(trace.Signal.Span) && FrameRecord.Flickers(trace.Signal.Span) && MeanOfPresent(trace.Signal.Span) < CountNoise.FewPhotons;
    }

    /// <summary>The first frames of a long record; null for a short one.</summary>
    public static TimeTrace? StartOf(TimeTrace trace) => trace.FrameCount - trace.Signal.Span.Count(double.NaN) > LongRecord * StartLength
        ? new(trace.Name, trace.Signal.Where(double.IsFinite).Take(StartLength), trace.FrameTime)
        : null;

    /// <summary>Whether a fit with white noise shows correlated noise, drift, hum or a level that it lacks.</summary>
    /// <param name="white">The fit.</param>
    /// <param name="refit">Fits another signal in the same way.</param>
    public static bool IsMisfit(WhiteFilter white, Func<TimeTrace, FilteredTrace> refit)
    {
        FilteredTrace result = white.Result;
        (double correlation, double drift) = Residuals(result);
        bool dwellsAreLong = result.LevelPath.Count - result.MissingCount > LongDwell * result.TransitionCount;

        // With more than two levels, a refit would take longer than the search that it might spare.
        return white.LongestOutlierRun >= LongRun
            || correlation > (dwellsAreLong ? WeakCorrelation : StrongCorrelation)
            || drift > StrongDrift * result.SignalToNoise
            || (drift > WeakDrift * result.SignalToNoise && (result.LevelCount > 2 || DriftChangesPath(result, refit)))
            || (result.SignalToNoise < CloseLevels && (result.LevelCount > 2 || RegressionLogLikelihood(result.Trace.Signal) > white.LogEvidence));
    }

    /// <summary>
    /// The larger size of the residuals' correlations over one frame and over two, of which hum of any frequency has one; and the
    /// scatter of their means over long blocks beyond that of white noise, in widths.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Correlation, double Drift) Residuals(FilteredTrace filtered)
    {
        ReadOnlySpan<double> signal = filtered.Trace.Signal.Span;
        ReadOnlySpan<byte> path = filtered.LevelPath.Span;
        var blocks = new (double Sum, int Count)[1 + (path.Length / Block)];
        double squares = 0, overOne = 0, overTwo = 0;
        int pairs = 0;
        for (int start = 0, length; start < path.Length; start += length)
        {
            length = PathRuns.LengthAt(path, start);
            if (path[start] == 0 || length < 5)
            {
                continue;
            }

            // A dwell's first and last frames may straddle a transition.
            double mean = filtered.Levels[path[start] - 1];
            double precision = 1 / filtered.Widths[path[start] - 1];
            double earlier = (signal[start + 1] - mean) * precision;
            double last = (signal[start + 2] - mean) * precision;
            for (int t = start + 3; t < start + length - 1; t++)
            {
                double now = (signal[t] - mean) * precision;
                if (Math.Abs(now) < Reach && Math.Abs(last) < Reach && Math.Abs(earlier) < Reach)
                {
                    squares += now * now;
                    overOne += now * last;
                    overTwo += now * earlier;
                    pairs++;
                    blocks[t / Block].Sum += now;
                    blocks[t / Block].Count++;
                }

                (earlier, last) = (last, now);
            }
        }

        // A signal with no noise lies far inside its least width, and leaves only rounding to correlate.
        if (pairs < FewestPairs || squares < 0.01 * pairs)
        {
            return (0, 0);
        }

        double total = blocks.Sum(block => block.Sum);
        double excess = blocks.Sum(block => block.Count > 0 ? (block.Sum * block.Sum / block.Count) - 1 : 0) - (total * total / pairs);
        return (Math.Max(Math.Abs(overOne), Math.Abs(overTwo)) / squares, Math.Sqrt(Math.Max(0, excess) / pairs));
    }

    /// <summary>A path hides part of a drift by staying on the level that it favours, so the residuals' running mean is taken away twice.</summary>
    private static bool DriftChangesPath(FilteredTrace white, Func<TimeTrace, FilteredTrace> refit)
    {
        FilteredTrace levelled = refit(WithoutDrift(refit(WithoutDrift(white))));
        return Math.Abs(levelled.TransitionCount - white.TransitionCount) > DriftEffect * white.TransitionCount;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static TimeTrace WithoutDrift(FilteredTrace filtered)
    {
        double[] signal = filtered.Trace.Signal.Span.ToArray();
        ReadOnlySpan<byte> path = filtered.LevelPath.Span;
        double[] sums = new double[signal.Length + 1];
        for (int t = 0; t < signal.Length; t++)
        {
            double residual = path[t] == 0 ? 0 : signal[t] - filtered.Levels[path[t] - 1];
            sums[t + 1] = sums[t] + (path[t] > 0 && Math.Abs(residual) < Reach * filtered.Widths[path[t] - 1] ? residual : 0);
        }

        for (int t = 0; t < signal.Length; t++)
        {
            (int first, int end) = (Math.Max(0, t - (Block / 2)), Math.Min(signal.Length, t + (Block / 2)));
            signal[t] -= (sums[end] - sums[first]) / (end - first);
        }

        return new(filtered.Name, new FrameSeries(signal));
    }

    /// <summary>ln L of the signal as one level with correlated noise, by the equations of Yule and Walker.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double RegressionLogLikelihood(FrameSeries signal)
    {
        double mean = MeanOfPresent(signal.Span);
        double[] centred = [.. signal.Where(value => !double.IsNaN(value)).Select(value => value - mean)];
        double[] covariances = new double[Lags + 1];
        for (int lag = 0; lag <= Lags; lag++)
        {
            for (int t = lag; t < centred.Length; t++)
            {
                covariances[lag] += centred[t] * centred[t - lag] / centred.Length;
            }
        }

        Matrix<double> correlations = Matrix<double>.Build.Dense(Lags + 1, Lags + 1, (i, j) => covariances[Math.Abs(i - j)] / covariances[0]);
        double innovation = covariances[0] / correlations.Inverse()[0, 0];
        return -centred.Length * (1 + Math.Log(2 * Math.PI * innovation)) / 2;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double MeanOfPresent(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += double.IsNaN(value) ? 0 : value;
        }

        return sum / (values.Length - values.Count(double.NaN));
    }
}
