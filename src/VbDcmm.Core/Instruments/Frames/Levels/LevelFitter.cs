using MathNet.Numerics.Statistics;
using VbDcmm.Fitting;

namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>Fits a number of levels to one set of samples, with the instrument that suits them. It does not judge that number.</summary>
/// <param name="fitter">Has the samples.</param>
/// <param name="options">What the user has set.</param>
/// <param name="mayCount">Whether the signal may be taken as counts of photons.</param>
internal sealed class LevelFitter(FrameFitter fitter, InstrumentOptions options, bool mayCount)
{
    // Traces whose middles scatter by more than this, in units, may each have a zero or a scale of their own.
    private const double OwnZeros = 0.1;

    public FrameFitter Fitter => fitter;

    private FrameSet Set => fitter.Set;

    private NoiseMemory LeastMemory => options.NoiseModel == NoiseModel.Correlated ? NoiseMemory.OneSample : NoiseMemory.None;

    /// <summary>One level or two, from the histogram.</summary>
    public FrameFit First(int levelCount) =>
        WithBestNoise(counts => White(levelCount, counts).Select(Improve).MaxBy(fit => (LevelRules.StandApart(fit), fit.Evidence))!);

    /// <summary>Two levels with no baseline and no slow noise, which can follow long stays.</summary>
    public FrameFit WithoutSlowParts() => new PartSearch(fitter, options, White(2, counts: false).MaxBy(fit => fit.Evidence)!).RunForFastParts();

    /// <summary>From levels at given places, rising. They stay there if the user holds them.</summary>
    public FrameFit At(double[] places, double leastGap = 0) => WithBestNoise(counts =>
    {
        FrameSetup setup = FirstSetup(counts) with { FixedLevels = options.FixedLevel ? places : null, LeastGap = leastGap };
        return Improve(fitter.Best([LevelStarts.At(Set, setup, places, Math.Max(Set.Noise, Set.LeastWidth))])!);
    });

    /// <summary>The same on a fit's baseline and hum.</summary>
    public FrameFit At(double[] places, FrameFit like) =>
        Improve(fitter.Best([OnCurvesOf(like, LevelStarts.At(Set, like.Setup.With<SlowNoise>(null), places, Math.Max(Set.Noise, Set.LeastWidth)))])!);

    /// <summary>With one level fewer.</summary>
    public FrameFit Shrink(FrameFit fit)
    {
        double[] samples = fit.LevelSamples;
        FrameStart merged = LevelStarts.Without(fit, Array.IndexOf(samples, samples.Min()));
        return Improve(fitter.Best([merged with { Setup = merged.Setup.With<SlowNoise>(null) }, Fresh(fit, fit.LevelCount - 1)])!);
    }

    /// <summary>Some levels on a stiff baseline through the running mean; null unless that beats the fit.</summary>
    public FrameFit? OnStiffBaseline(FrameFit fit, int levelCount) =>
        fitter.Best([Stiff(fit.Setup.With<SlowNoise>(null) with { Memory = LeastMemory }, levelCount)], fit.Evidence + LevelRules.LevelGain);

    /// <summary>With one level more. The fit is rough if that is not resolved.</summary>
    public FrameFit Grow(FrameFit fit)
    {
        int count = fit.LevelCount + 1;
        IEnumerable<int> widest = Enumerable.Range(0, fit.LevelCount).OrderByDescending(level => fit.Widths[level]).Take(2);
        bool isPlain = LevelRules.StandApart(fit) && fit.Setup.Terms.Count == 0;
        return Pursue(fit, [Fresh(fit, count), .. widest.Select(level => LevelStarts.Split(fit, level)), .. isPlain ? [] : Plain(fit, count)])!;
    }

    /// <summary>With a further, rare level; null if nothing hints at one. It has its own race, since the shape of the noise may gain more.</summary>
    /// <param name="fit">Has the other levels.</param>
    /// <param name="pilot">The same in a part of the samples, whose hints have been tried.</param>
    public FrameFit? WithRareLevel(FrameFit fit, FrameFit? pilot = null) => Pursue(fit, [LevelStarts.FromStrays(fit, pilot), .. LevelStarts.Outer(fit)]);

    /// <summary>With its lowest level taken for a blink.</summary>
    public FrameFit WithLowestDark(FrameFit fit)
    {
        FrameStart lit = LevelStarts.Without(fit, 0);
        return Improve(fitter.Best([lit with { Setup = lit.Setup with { DarkSignal = (fit.Levels[0], fit.Widths[0]) } }])!);
    }

    public FrameFit Improve(FrameFit fit) => new PartSearch(fitter, options, fitter.Finish(fit)).Run();

    private static FrameStart OnCurvesOf(FrameFit fit, FrameStart start)
    {
        var coefficients = fit.Estimate.Coefficients;
        if (fit.Setup.Term<BaselineSpline>() is { } spline)
        {
            // The start has no regression, which had scaled the baseline.
            coefficients = coefficients.SetItem(spline.Coefficients.Name, spline.Follow(fit.BaselineAt));
        }

        return start with { Estimate = start.Estimate with { Coefficients = coefficients } };
    }

    /// <summary>
    /// One level or two, with white noise and no baseline. Molecules that rest on unlike levels look like molecules with unlike zeros,
    /// which can spend their second level on the noise. So both readings are kept until their noise has been fitted.
    /// </summary>
    private FrameFit[] White(int levelCount, bool counts)
    {
        FrameFit one = fitter.Rough([LevelStarts.FromHistogram(Set, FirstSetup(counts), 1, (_, _) => 0)])!;
        if (levelCount == 1)
        {
            return [one];
        }

        FrameStart?[] shared = [Fresh(one, 2)], own = [.. Apart(one)];
        FrameStart? strays = LevelStarts.FromStrays(one);
        return own.Length == 0 ? [fitter.Best([.. shared, strays])!] : [fitter.Best(shared)!, fitter.Best([.. own, strays])!];
    }

    private FrameFit? Pursue(FrameFit smaller, FrameStart?[] starts) => fitter.Rough(starts) is { } rough
        ? fitter.Pursue(rough, larger => LevelRules.ToBeat(larger, smaller, othersHavePeaks: fitter.HasPeaks && smaller.LevelCount > 1))
        : null;

    /// <summary>The better of a fit as counts of photons and one with normal noise, of those that are allowed.</summary>
    private FrameFit WithBestNoise(Func<bool, FrameFit> fitAsCounts)
    {
        FrameFit? counted = mayCount ? fitAsCounts(true) : null;
        bool fewPhotons = mayCount && CountNoise.AreFew(Set.Records);
        FrameFit? normal = fewPhotons || options.NoiseModel == NoiseModel.Counts ? null : fitAsCounts(false);
        return normal is null || counted?.Evidence > normal.Evidence ? counted! : normal;
    }

    private FrameSetup FirstSetup(bool counts) =>
        new([0], Set.Noise) { Averaged = options.Averaged ?? true, Counts = counts, HeavyTails = !counts, Blinks = true };

    /// <summary>Starts that forget the parts which may have stood in for the missing level: with no baseline, and with a stiff one.</summary>
    private IEnumerable<FrameStart> Plain(FrameFit fit, int levelCount)
    {
        FrameSetup setup = fit.Setup.With<SlowNoise>(null).With<BaselineSpline>(null) with { Memory = LeastMemory };
        if (options.Baseline != BaselineModel.Drifting)
        {
            yield return LevelStarts.FromHistogram(Set, setup, levelCount, (_, _) => 0);
        }

        if (fit.Setup.Term<BaselineSpline>() is not null)
        {
            yield return Stiff(setup, levelCount);
        }
    }

    private FrameStart Stiff(FrameSetup setup, int levelCount)
    {
        int spacing = BaselineSearch.StiffSpacing(Set);
        return BaselineSearch.Afresh(Set, setup, levelCount, spacing, BaselineSearch.RunningMean(Set, spacing));
    }

    /// <summary>Levels from the histogram. The regression starts from nothing, since it may have stood in for a missing level.</summary>
    private FrameStart Fresh(FrameFit fit, int levelCount) =>
        OnCurvesOf(fit, LevelStarts.FromHistogram(Set, fit.Setup.With<SlowNoise>(null), levelCount, fit.BaselineAt));

    /// <summary>Two levels for traces that each have their own zero, as currents do, or their own scale, as spots of one colour do.</summary>
    private IEnumerable<FrameStart> Apart(FrameFit one)
    {
        double[] Offsets(double side)
        {
            double[] places = Array.ConvertAll(Set.Records, record => (record.Scale.Middle + (side * record.Scale.Unit)) / Set.Unit);
            double mean = places.Average();
            return Array.ConvertAll(places, place => place - mean);
        }

        double[] middles = Offsets(side: 0);
        if (one.Setup.Counts || !(middles.StandardDeviation() > OwnZeros))
        {
            return [];
        }

        FrameStart start = LevelStarts.FromHistogram(Set, one.Setup, 2, (recording, _) => middles[recording]);
        FrameStart Shifted(params double[][] offsets) => start with
        {
            Estimate = start.Estimate with
            {
                Scatters = start.Estimate.Scatters.SetItems(offsets.Select((own, level) =>
                    KeyValuePair.Create(NormalNoise.LevelName(level), new Scatter(Math.Max(Set.LeastWidth, own.StandardDeviation()), own)))),
            },
        };

        // A trace's levels lie a little inside the span of its bulk.
        return [Shifted(middles, middles), Shifted(Offsets(side: -0.45), Offsets(side: 0.45))];
    }
}
