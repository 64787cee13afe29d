using VbDcmm.Instruments;
using VbDcmm.Instruments.Frames;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Fitting.Frames;

/// <summary>
/// Finds the instrument and the levels of some traces, with one hidden state. Any kinetics can then be fitted with the winner's
/// instrument, starting from its estimate.
/// </summary>
internal sealed class InstrumentSearch
{
    /// <summary>A further level must gain this many nats.</summary>
    public const double LevelGain = 5;

    // With fewer photons than this in a frame, a ratio is far from normal, and whole counts are always taken as counts.
    private const double FewPhotons = 25;

    // A second coefficient of the regression below this shows a signal that is still smooth.
    private const double SmoothLag = -0.12;

    // Levels this many widths apart cannot be one level with correlated noise.
    private const double ClearGap = 5;

    private readonly InstrumentOptions options;
    private readonly Action<string>? progress;
    private readonly SortedDictionary<int, FrameFit> fits = [];
    private FrameFitter fitter;

    /// <param name="records">At least one, in any order.</param>
    /// <param name="options">What the user has set.</param>
    /// <param name="mostLevels">The most levels that will be asked for.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="progress">Is told what is being fitted.</param>
    /// <param name="vectorWidth">In bits; 0 for the processor's own.</param>
    /// <exception cref="VbDcmmException">The traces cannot have the noise or the hum that was set.</exception>
    public InstrumentSearch(IReadOnlyList<FrameRecord> records, InstrumentOptions options, int mostLevels, Workers workers, Action<string>? progress = null, int vectorWidth = 0)
    {
        (this.options, this.progress) = (options, progress);
        options.Check();
        bool mayThin = options.NoiseModel is NoiseModel.Auto or NoiseModel.Correlated;
        for (int stride = mayThin ? Oversampling.Stride(records) : 1; ; stride = Math.Max(stride + 1, 3 * stride / 2))
        {
            progress?.Invoke("Choosing the noise model");
            fitter = new(new(records, stride, vectorWidth), workers);
            fits.Clear();
            FrameFit first = Begin(Math.Min(2, mostLevels));
            if (!IsSmooth(first) || 2 * stride > Oversampling.LongestStride(records))
            {
                break;
            }
        }
    }

    public FrameSet Set => fitter.Set;

    /// <summary>The best fit for each number of levels that has been tried.</summary>
    public IReadOnlyCollection<FrameFit> Tried => fits.Values;

    /// <summary>The levels that the signal supports, as far as one state can tell, up to a count.</summary>
    /// <param name="counts">The counts that may be chosen, rising. One level is chosen, asked for or not, if two are not supported.</param>
    /// <param name="isExplainedOtherwise">Says whether hidden states on the first fit's levels do as well as the second's further level.</param>
    public FrameFit Choose(IReadOnlyList<int> counts, Func<FrameFit, FrameFit, bool>? isExplainedOtherwise = null)
    {
        if (counts[^1] == 1 || !HasLevels())
        {
            return Of(1);
        }

        FrameFit best = Of(Math.Max(2, counts[0]));
        foreach (int count in counts.Where(count => count > best.LevelCount))
        {
            FrameFit larger = Of(count);
            if (Supports(larger, best) && isExplainedOtherwise?.Invoke(best, larger) != true)
            {
                best = larger;
            }
            else if (!LeadsClearly(larger, Of(count - 1)) || count > best.LevelCount + 1)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>Whether a fit's further levels are resolved, and gain enough.</summary>
    public static bool Supports(FrameFit larger, FrameFit smaller) =>
        larger.Evidence > smaller.Evidence + (LevelGain * (larger.LevelCount - smaller.LevelCount)) && LevelResolution.IsResolved(larger);

    /// <summary>The best fit with this many levels.</summary>
    public FrameFit Of(int levelCount)
    {
        if (!fits.TryGetValue(levelCount, out FrameFit? fit))
        {
            FrameFit neighbour = Of(levelCount == 1 ? 2 : levelCount - 1);
            progress?.Invoke(FormattableString.Invariant($"Fitting {levelCount} level(s)"));
            fit = levelCount == 1 ? Merge(neighbour) : fitter.Best(Grow(neighbour))!;
            fits[levelCount] = fit = levelCount == 1 || Supports(fit, neighbour) || LeadsClearly(fit, neighbour) ? Improve(fit) : fit;
        }

        return fit;
    }

    /// <summary>A fit without the tails and blinks that its data do not need, ready for other kinetics.</summary>
    public FrameFit Trim(FrameFit fit) => new PartSearch(fitter, options, fit).Trim();

    private static bool IsSmooth(FrameFit fit) => fit.Setup.Memory == NoiseMemory.TwoSamples && fit.Estimate[NormalNoise.LagName(2)] < SmoothLag;

    // A level that gains this much for each sample is worth building on, even while the levels are too few to be resolved.
    private bool LeadsClearly(FrameFit larger, FrameFit smaller) => larger.Evidence > smaller.Evidence + LevelGain + (0.02 * Set.SeenCount);

    private FrameFit Improve(FrameFit fit) => new PartSearch(fitter, options, fit).Run();

    private bool HasLevels()
    {
        FrameFit two = Of(2);
        bool plain = two.Levels[1] - two.Levels[0] > ClearGap * two.Widths.Max() && two.LevelSamples.Min() > Math.Max(100, 0.02 * Set.SeenCount);
        return plain || Supports(two, Of(1)) || (LeadsClearly(two, Of(1)) && Supports(Of(3), Of(1)));
    }

    private FrameFit Begin(int levelCount)
    {
        bool whole = CountNoise.Suits(Set) && Set.Stride == 1;
        if (options.NoiseModel == NoiseModel.Counts && !whole)
        {
            throw new VbDcmmException(
                "NotCounts",
                Set.Records[0].Trace.Name,
                "-NoiseModel Counts needs whole counts of photons in every trace: as the signal, or as donor and acceptor with the signal their plain ratio.",
                "Import the counts with no background or other correction, or leave -NoiseModel out.");
        }

        if (options.Hum > 0 && Set.Records.FirstOrDefault(record => record.Trace.FrameTime is null) is { } untimed)
        {
            throw new VbDcmmException("HumNeedsFrameTime", untimed.Trace.Name, "-Hum is in Hz, but the trace has no frame time.", "Give -FrameTime on import.");
        }

        bool mayCount = whole && options is { NoiseModel: NoiseModel.Auto or NoiseModel.Counts, Baseline: not BaselineModel.Drifting, Hum: not > 0 };
        FrameFit? counted = mayCount ? Improve(First(levelCount, counts: true)) : null;
        bool mustCount = options.NoiseModel == NoiseModel.Counts || (mayCount && CountNoise.IsRatio(Set.Records[0].Trace) && CountNoise.UsualCount(Set) < FewPhotons);
        FrameFit? normal = mustCount ? null : Improve(First(levelCount, counts: false));
        return fits[levelCount] = normal is null || counted?.Evidence > normal.Evidence ? counted! : normal;
    }

    private FrameFit First(int levelCount, bool counts)
    {
        var setup = new FrameSetup([0], Set.Noise) { Averaged = options.Averaged ?? true, Counts = counts, HeavyTails = !counts, Blinks = true };
        FrameFit one = fitter.Best([LevelStarts.FromHistogram(Set, setup, 1, (_, _) => 0)])!;
        return levelCount == 1 ? one : fitter.Best([Fresh(one, 2), Apart(one, 2), LevelStarts.FromStrays(one, LevelResolution.FewestSamples)])!;
    }

    private FrameFit Merge(FrameFit two)
    {
        int rarer = two.LevelSamples[0] < two.LevelSamples[1] ? 0 : 1;
        return fitter.Best([LevelStarts.Without(two, rarer), Fresh(two, 1)])!;
    }

    private IEnumerable<FrameStart?> Grow(FrameFit fit) =>
    [
        Fresh(fit, fit.LevelCount + 1),
        LevelStarts.FromStrays(fit, LevelResolution.FewestSamples),
        .. Enumerable.Range(0, fit.LevelCount).OrderByDescending(level => fit.Widths[level]).Take(2).Select(level => LevelStarts.Split(fit, level)),
    ];

    /// <summary>Levels from the histogram. The regression starts from nothing, since it may have stood in for a missing level.</summary>
    private FrameStart Fresh(FrameFit fit, int levelCount)
    {
        FrameStart start = LevelStarts.FromHistogram(Set, fit.Setup.With<SlowNoise>(null), levelCount, fit.BaselineAt);
        var coefficients = fit.Estimate.Coefficients;
        if (fit.Setup.Term<BaselineSpline>() is { } spline)
        {
            coefficients = coefficients.SetItem(spline.Coefficients.Name, spline.Follow(fit.BaselineAt));
        }

        return start with { Estimate = start.Estimate with { Coefficients = coefficients } };
    }

    /// <summary>For traces that each have their own zero, as currents and extensions may; null where they overlap.</summary>
    private FrameStart? Apart(FrameFit one, int levelCount)
    {
        double[] middles = [.. Set.Records.Select(record => (record.Scale.Middle - Set.Origin) / Set.Unit)];
        double spread = MathNet.Numerics.Statistics.Statistics.StandardDeviation(middles);
        if (one.Setup.Counts || !(spread > 0.15))
        {
            return null;
        }

        double mean = middles.Average();
        double[] offsets = Array.ConvertAll(middles, middle => middle - mean);
        FrameStart start = LevelStarts.FromHistogram(Set, one.Setup, levelCount, (recording, _) => offsets[recording]);
        var scatters = Enumerable.Range(0, levelCount).Select(level => KeyValuePair.Create(NormalNoise.LevelName(level), new Scatter(spread, offsets)));
        return start with { Estimate = start.Estimate with { Scatters = start.Estimate.Scatters.SetItems(scatters) } };
    }
}
