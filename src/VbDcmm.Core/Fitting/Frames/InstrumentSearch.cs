using VbDcmm.Instruments;
using VbDcmm.Instruments.Frames;
using VbDcmm.Mechanisms;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Fitting.Frames;

/// <summary>The outcome of an <see cref="InstrumentSearch"/>.</summary>
/// <param name="Fit">The chosen levels and instrument, with one state.</param>
/// <param name="Missed">A fit with more levels that the signal supports, but that the allowed counts ruled out.</param>
/// <param name="Finer">A fit with one more level that has more evidence, but whose levels are not resolved.</param>
internal sealed record LevelChoice(FrameFit Fit, FrameFit? Missed, FrameFit? Finer);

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

    private const int LevelLimit = 12;

    private readonly InstrumentOptions options;
    private readonly Action<string>? progress;
    private readonly SortedDictionary<int, FrameFit> fits = [];
    private readonly Dictionary<FrameFit, FrameFit> withTwoStates = [];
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
        for (int stride = mayThin ? Oversampling.Stride(records) : 1; ; stride = Oversampling.Next(stride))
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

        if (mostLevels > 1 && !LevelResolution.IsResolved(Of(2)))
        {
            fits[2] = PreferResolved(Of(2), LevelStarts.FromStrays(Of(1), LevelResolution.FewestSamples), Of(1));
        }
    }

    public FrameSet Set => fitter.Set;

    /// <summary>The best fit for each number of levels that has been tried.</summary>
    public IReadOnlyCollection<FrameFit> Tried => fits.Values;

    /// <summary>Whether a fit's further levels are resolved, and gain enough.</summary>
    public static bool Supports(FrameFit larger, FrameFit smaller) =>
        larger.Evidence > smaller.Evidence + (LevelGain * (larger.LevelCount - smaller.LevelCount)) && LevelResolution.IsResolved(larger);

    /// <summary>The fit with as many levels as the signal supports, without the tails and blinks that it does not need.</summary>
    /// <param name="counts">The counts that may be chosen, rising. One level is chosen, asked for or not, if no more are supported.</param>
    public LevelChoice Choose(IReadOnlyList<int> counts)
    {
        if (counts[^1] == 1)
        {
            return new(Trim(Of(1)), null, null);
        }

        // One count more than was asked for is tried, to see whether a level is missed or the lowest is a blink.
        List<int> supported = [];
        for (int count = 2; count <= LevelLimit && (count <= counts[^1] + 1 || supported.Count == 0); count++)
        {
            // Correlated noise on one level can imitate many levels better than two do, so three are always tried.
            int below = supported.Count > 0 ? supported[^1] : 1;
            Of(count);
            if (IsLevel(count, below))
            {
                supported.Add(count);
            }
            else if (below > 1 ? count > below + 1 || !LeadsClearly(Of(count), Of(count - 1)) : count > 2 && !LeadsClearly(Of(count), Of(count - 1)))
            {
                break;
            }
        }

        int chosen = supported.Count == 0 ? 1 : counts.LastOrDefault(count => supported.Contains(count), counts.First(count => count > 1));
        FrameFit? next = fits.GetValueOrDefault(chosen + 1);
        bool missed = supported.Any(count => count > chosen);
        return new(Trim(Of(chosen)), missed ? Of(supported[^1]) : null, !missed && next?.Evidence > Of(chosen).Evidence + LevelGain ? next : null);
    }

    /// <summary>The best fit with this many levels.</summary>
    public FrameFit Of(int levelCount)
    {
        if (fits.TryGetValue(levelCount, out FrameFit? fit))
        {
            return fit;
        }

        FrameFit neighbour = Of(levelCount == 1 ? 2 : levelCount - 1);
        progress?.Invoke(FormattableString.Invariant($"Fitting {levelCount} level(s)"));
        fit = levelCount == 1 ? Improve(Merge(neighbour)) : Grow(neighbour);
        if (fit.Setup.DarkSignal is null && Supports(fit, neighbour) && BlinkTest.LowestLevelIsBlink(fit, fitter.Workers))
        {
            FrameStart lit = LevelStarts.Without(fit, 0);
            fits[levelCount - 1] = Improve(fitter.Best([lit with { Setup = lit.Setup with { DarkSignal = (fit.Levels[0], fit.Widths[0]) } }])!);
            fit = Grow(fits[levelCount - 1]);
        }

        return fits[levelCount] = fit;
    }

    /// <summary>The same levels with two hidden states, which a further level may only be imitating.</summary>
    public FrameFit WithTwoStates(FrameFit fit)
    {
        if (!withTwoStates.TryGetValue(fit, out FrameFit? two))
        {
            var shape = new StateShape(2, fit.LevelCount, Set.Resolution) { AtEquilibrium = true };
            var model = new Model(new StateKinetics(shape), fit.Instrument);
            IEnumerable<Estimate> starts = StateSplits.Of(StateStart.Of(fit.Fit)).Select(start => start.For(shape));
            if (fits.GetValueOrDefault(fit.LevelCount + 1) is { } larger && LevelStarts.AsTwoStates(larger, shape) is { } merged)
            {
                starts = starts.Append(merged);
            }

            withTwoStates[fit] = two = new(Race.Best(model, starts, fitter.Workers, FrameFitter.MostPasses).Finish(fitter.Tolerance, FrameFitter.MostPasses));
        }

        return two;
    }

    private static bool IsSmooth(FrameFit fit) => fit.Setup.Memory == NoiseMemory.TwoSamples && fit.Estimate[NormalNoise.LagName(2)] < SmoothLag;

    private bool IsLevel(int count, int below)
    {
        FrameFit fit = Of(count);
        if (below > 1)
        {
            return Supports(fit, Of(below)) && fit.Evidence > WithTwoStates(Of(below)).Evidence;
        }

        bool plain = count == 2 && fit.Levels[1] - fit.Levels[0] > ClearGap * fit.Widths.Max() && fit.LevelSamples.Min() > Math.Max(100, 0.02 * Set.SeenCount);
        return (plain && LevelResolution.IsResolved(fit)) || Supports(fit, Of(1));
    }

    // A level that gains this much for each sample is worth building on, even while the levels are too few to be resolved.
    private bool LeadsClearly(FrameFit larger, FrameFit smaller) =>
        larger.Evidence > smaller.Evidence + LevelGain + (0.012 * Set.SeenCount) && larger.Levels.Zip(larger.Levels.Skip(1), (low, high) => high - low).Min() > larger.Widths.Min() / 2;

    private FrameFit Improve(FrameFit fit) => new PartSearch(fitter, options, fit).Run();

    private FrameFit Trim(FrameFit fit) => new PartSearch(fitter, options, fit).Trim();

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
        FrameStart merged = LevelStarts.Without(two, rarer);
        return fitter.Best([merged with { Setup = merged.Setup.With<SlowNoise>(null) }, Fresh(two, 1)])!;
    }

    private FrameFit Grow(FrameFit fit)
    {
        int count = fit.LevelCount + 1;
        FrameStart? rare = LevelStarts.FromStrays(fit, LevelResolution.FewestSamples);
        IEnumerable<FrameStart> splits = Enumerable.Range(0, fit.LevelCount).OrderByDescending(level => fit.Widths[level]).Take(2).Select(level => LevelStarts.Split(fit, level));
        FrameFit grown = fitter.Best([Fresh(fit, count), rare, .. splits, .. LevelResolution.IsResolved(fit) && fit.Setup.Terms.Count == 0 ? [] : Plain(fit, count)])!;
        grown = Supports(grown, fit) || LeadsClearly(grown, fit) ? Improve(grown) : grown;
        return PreferResolved(grown, rare, fit);
    }

    /// <summary>The shape of the noise may gain more than a rare level does, and must not hide it.</summary>
    private FrameFit PreferResolved(FrameFit best, FrameStart? rare, FrameFit smaller) =>
        rare is not null && !LevelResolution.IsResolved(best) && fitter.Best([rare], smaller.Evidence + LevelGain) is { } other && Supports(other, smaller)
            ? Improve(other)
            : best;

    /// <summary>Starts that forget the parts which may have stood in for the missing level: with no baseline, and with a stiff one.</summary>
    private IEnumerable<FrameStart> Plain(FrameFit fit, int levelCount)
    {
        const int Spans = 12;
        NoiseMemory memory = options.NoiseModel == NoiseModel.Correlated ? NoiseMemory.OneSample : NoiseMemory.None;
        FrameSetup setup = fit.Setup.With<SlowNoise>(null).With<BaselineSpline>(null) with { Memory = memory };
        if (options.Baseline != BaselineModel.Drifting)
        {
            yield return LevelStarts.FromHistogram(Set, setup, levelCount, (_, _) => 0);
        }

        if (fit.Setup.Term<BaselineSpline>() is not null)
        {
            int spacing = Math.Max(BaselineSearch.ClosestKnots, Set.Signals[0].Length / Spans);
            yield return BaselineSearch.Afresh(Set, setup, levelCount, spacing, BaselineSearch.RunningMean(Set, spacing));
        }
    }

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
