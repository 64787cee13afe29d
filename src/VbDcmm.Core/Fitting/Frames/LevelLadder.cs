using VbDcmm.Instruments;
using VbDcmm.Instruments.Frames;
using VbDcmm.Kinetics;

namespace VbDcmm.Fitting.Frames;

/// <summary>The best fit of one set of samples for each number of levels, each grown from the one before, with the instrument that suits it.</summary>
/// <param name="fitter">Has the samples.</param>
/// <param name="options">What the user has set.</param>
/// <param name="mayCount">Whether the signal may be taken as counts of photons.</param>
/// <param name="mostLevels">The most levels that will be asked for.</param>
/// <param name="progress">Is told what is being fitted.</param>
internal sealed class LevelLadder(FrameFitter fitter, InstrumentOptions options, bool mayCount, int mostLevels, Action<string>? progress)
{
    // Levels this many widths apart cannot be one level with correlated noise.
    private const double ClearGap = 5;

    // A level that gains this much for each sample is worth building on, even while the levels are too few to be resolved.
    private const double ClearGain = 0.012;

    private const int LevelLimit = 12;

    private readonly SortedDictionary<int, FrameFit> fits = [];
    private readonly Dictionary<FrameFit, FrameFit> withTwoStates = [];
    private LevelLadder? pilot;
    private List<int> supported = [];
    private double[]? peaks;
    private bool hasLeapt;

    public FrameSet Set => fitter.Set;

    public IReadOnlyDictionary<int, FrameFit> Fits => fits;

    private double[] Peaks => peaks ??= HistogramPeaks.Of(Set, LevelLimit);

    /// <summary>Takes over what the ladder of a part of these samples has found. Only a further level is then looked for.</summary>
    /// <returns>False, with nothing taken over, if its levels are not resolved in all the samples.</returns>
    public bool Follow(LevelLadder part, int levelCount)
    {
        FrameFit fit = Pilot.Extend(part.Of(levelCount), fitter, options);
        if (!LevelResolution.IsResolved(fit))
        {
            return false;
        }

        (pilot, supported, fits[levelCount]) = (part, [.. part.supported], fit);
        return true;
    }

    /// <summary>The counts of two or more levels that the signal supports, rising, up to a limit.</summary>
    public IReadOnlyList<int> Supported(int most)
    {
        Ascend(most);
        if (Leap() || (supported.Count == 0 && FindsHiddenPair()))
        {
            Ascend(most);
        }

        return supported;
    }

    /// <summary>The best fit with this many levels. It is rough if they are not resolved.</summary>
    public FrameFit Of(int levelCount)
    {
        if (fits.Count == 0)
        {
            Begin(Math.Min(2, mostLevels));
        }

        if (fits.TryGetValue(levelCount, out FrameFit? fit))
        {
            return fit;
        }

        if (levelCount <= pilot?.supported[^1])
        {
            return fits[levelCount] = Pilot.Extend(pilot.Of(levelCount), fitter, options);
        }

        FrameFit neighbour = Of(levelCount == 1 ? 2 : levelCount - 1);
        progress?.Invoke(FormattableString.Invariant($"Fitting {levelCount} level(s)"));
        fit = levelCount == 1 ? Improve(Merge(neighbour)) : Grow(neighbour);
        if (fit.Setup.DarkSignal is null && InstrumentSearch.Supports(fit, neighbour) && BlinkTest.LowestLevelIsBlink(fit, fitter.Workers))
        {
            fits[levelCount - 1] = WithLowestDark(fit);
            fit = Grow(fits[levelCount - 1]);
        }

        return fits[levelCount] = fit;
    }

    /// <summary>The fit with this many levels at its top, without the tails and blinks that it does not need.</summary>
    public FrameFit Finished(int levelCount) => new PartSearch(fitter, options, fits[levelCount] = fitter.Finish(Of(levelCount))).Trim();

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

    /// <summary>Adds one level at a time, while that leads somewhere.</summary>
    private void Ascend(int most)
    {
        for (int count = supported.LastOrDefault(1) + 1; count <= LevelLimit && (count <= most || supported.Count == 0); count++)
        {
            int below = supported.LastOrDefault(1);
            Of(count);
            if (IsLevel(count, below))
            {
                supported.Add(count);
                continue;
            }

            // Correlated noise on one level can imitate many levels better than two do, so three are always tried.
            bool goesOn = below == 1 ? count == 2 || LeadsClearly(Of(count), Of(count - 1)) : pilot is null && count == below + 1 && LeadsClearly(Of(count), Of(below));
            if (!goesOn)
            {
                break;
            }
        }
    }

    /// <summary>
    /// Correlated noise or outliers explain many levels better than a few levels do, so no single step leads to them.
    /// Tries a level at every peak of the histogram, and tells whether that count was added.
    /// </summary>
    private bool Leap()
    {
        int below = supported.LastOrDefault(1);
        if (hasLeapt || Peaks.Length <= Math.Max(2, below))
        {
            return false;
        }

        hasLeapt = true;
        progress?.Invoke(FormattableString.Invariant($"Fitting {Peaks.Length} level(s)"));
        FrameFit fit = WithBestNoise(counts =>
        {
            FrameFit rough = fitter.Pursue(fitter.Rough([AtPeaks(FirstSetup(counts) with { Averaged = options.Averaged ?? false })])!, double.NegativeInfinity);
            return LevelResolution.IsResolved(rough) ? Improve(rough) : rough;
        });
        if (!LevelResolution.IsResolved(fit))
        {
            return false;
        }

        fit = BlinkTest.LowestLevelIsBlink(fit, fitter.Workers) ? WithLowestDark(fit) : fit;
        int count = fit.LevelCount;
        if (count <= below || !InstrumentSearch.Supports(fit, Of(below)) || fits.GetValueOrDefault(count)?.Evidence > fit.Evidence)
        {
            return false;
        }

        Replace(fit);
        if (!IsLevel(count, below))
        {
            return false;
        }

        supported.Add(count);
        return true;
    }

    /// <summary>Before one level is accepted, looks for two that the parts of its instrument or a finer structure have hidden.</summary>
    private bool FindsHiddenPair()
    {
        FrameFit one = Of(1);
        FrameFit? two = Coarser(Of(3));
        if (two is null && one.Setup.Terms.Any(term => term is not Hum) && options.Baseline != BaselineModel.Drifting)
        {
            two = SlowHopping.Find(First(2, counts: false), one, fitter, options);
        }

        if (two is null)
        {
            return false;
        }

        Replace(two);
        supported.Add(2);
        return true;
    }

    /// <summary>Three levels with the closer two made one, if that is supported; otherwise null.</summary>
    private FrameFit? Coarser(FrameFit three)
    {
        if (!LeadsClearly(three, Of(1)))
        {
            return null;
        }

        FrameFit two = fitter.Best([LevelStarts.Without(three, 1)])!;
        two = LevelResolution.IsResolved(two) ? Improve(two) : two;
        return InstrumentSearch.Supports(two, Of(1)) ? two : null;
    }

    /// <summary>Takes a fit for its count, and forgets those with more levels, which were grown from another.</summary>
    private void Replace(FrameFit fit)
    {
        foreach (int stale in fits.Keys.Where(count => count > fit.LevelCount).ToArray())
        {
            fits.Remove(stale);
        }

        fits[fit.LevelCount] = fit;
    }

    private bool IsLevel(int count, int below)
    {
        FrameFit fit = Of(count);
        if (below > 1)
        {
            return InstrumentSearch.Supports(fit, Of(below)) && !ImitatesState(fit, Of(below));
        }

        bool plain = count == 2 && fit.Levels[1] - fit.Levels[0] > ClearGap * fit.Widths.Max() && fit.LevelSamples.Min() > Math.Max(100, 0.02 * Set.SeenCount);
        return (plain && LevelResolution.IsResolved(fit)) || InstrumentSearch.Supports(fit, Of(1));
    }

    /// <summary>A state that jumps faster than the frames looks like a level between the others. No state looks like one beyond them.</summary>
    private bool ImitatesState(FrameFit larger, FrameFit smaller)
    {
        bool reachesBeyond = larger.Levels[1] < smaller.Levels[0] + larger.Widths[1] || larger.Levels[^2] > smaller.Levels[^1] - larger.Widths[^2];
        return !reachesBeyond
            && WithTwoStates(smaller).Evidence is double rival
            && larger.Evidence <= rival
            && WithTwoStates(larger).Evidence <= rival + InstrumentSearch.LevelGain;
    }

    private bool LeadsClearly(FrameFit larger, FrameFit smaller) =>
        larger.Evidence > smaller.Evidence + InstrumentSearch.LevelGain + (ClearGain * Set.SeenCount)
        && larger.Levels.Zip(larger.Levels.Skip(1), (low, high) => high - low).Min() > larger.Widths.Min() / 2;

    private FrameFit Improve(FrameFit fit) => new PartSearch(fitter, options, fitter.Finish(fit)).Run();

    private FrameFit WithLowestDark(FrameFit fit)
    {
        FrameStart lit = LevelStarts.Without(fit, 0);
        return Improve(fitter.Best([lit with { Setup = lit.Setup with { DarkSignal = (fit.Levels[0], fit.Widths[0]) } }])!);
    }

    /// <summary>The better of a fit as counts of photons and one with normal noise, of those that are allowed.</summary>
    private FrameFit WithBestNoise(Func<bool, FrameFit> fitAsCounts)
    {
        FrameFit? counted = mayCount ? fitAsCounts(true) : null;
        bool fewPhotons = mayCount && CountNoise.AreFew(Set.Records);
        FrameFit? normal = fewPhotons || options.NoiseModel == NoiseModel.Counts ? null : fitAsCounts(false);
        return normal is null || counted?.Evidence > normal.Evidence ? counted! : normal;
    }

    private void Begin(int levelCount)
    {
        progress?.Invoke("Choosing the noise model");
        FrameFit fit = fits[levelCount] = WithBestNoise(counts => Improve(First(levelCount, counts)));
        if (levelCount == 2 && (!LevelResolution.IsResolved(fit) || fit.Levels[1] - fit.Levels[0] < LevelResolution.LeastGap * fit.Widths.Min()))
        {
            // The shape of the noise may gain more than a rare level does, and must not hide it.
            fits[2] = RareLevel(Of(1)) is { } rare && InstrumentSearch.Supports(rare, Of(1)) ? Improve(rare) : fit;
        }
    }

    private FrameSetup FirstSetup(bool counts) =>
        new([0], Set.Noise) { Averaged = options.Averaged ?? true, Counts = counts, HeavyTails = !counts, Blinks = true };

    private FrameStart AtPeaks(FrameSetup setup) => LevelStarts.At(Set, setup, Peaks, Math.Max(Set.Noise, Set.LeastWidth));

    private FrameFit First(int levelCount, bool counts)
    {
        FrameFit one = fitter.Rough([LevelStarts.FromHistogram(Set, FirstSetup(counts), 1, (_, _) => 0)])!;
        return levelCount == 1 ? one : fitter.Best([Fresh(one, 2), Apart(one, 2), LevelStarts.FromStrays(one)])!;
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
        IEnumerable<int> widest = Enumerable.Range(0, fit.LevelCount).OrderByDescending(level => fit.Widths[level]).Take(2);
        bool isPlain = LevelResolution.IsResolved(fit) && fit.Setup.Terms.Count == 0;
        FrameFit grown = pilot?.Fits.GetValueOrDefault(count) is { } guide
            ? fitter.Rough([Pilot.Beside(guide, fit)], FrameFitter.FewPasses / 2)!
            : fitter.Rough([Fresh(fit, count), .. widest.Select(level => LevelStarts.Split(fit, level)), .. isPlain ? [] : Plain(fit, count)])!;
        grown = fitter.Pursue(grown, fit.Evidence + InstrumentSearch.LevelGain);
        if (InstrumentSearch.Supports(grown, fit))
        {
            return Improve(grown);
        }

        grown = pilot is null && LeadsClearly(grown, fit) ? Improve(grown) : grown;
        if (InstrumentSearch.Supports(grown, fit) || RareLevel(fit) is not { } rare)
        {
            return grown;
        }

        return InstrumentSearch.Supports(rare, fit) ? Improve(rare) : rare.Evidence > grown.Evidence ? rare : grown;
    }

    /// <summary>A fit with a further, rare level; null if nothing hints at one. It has its own race, since the shape of the noise may gain more.</summary>
    private FrameFit? RareLevel(FrameFit fit)
    {
        FrameFit? rare = fitter.Rough([LevelStarts.FromStrays(fit, pilot?.Fits.GetValueOrDefault(fit.LevelCount)), .. LevelStarts.Outer(fit)]);
        return rare is null ? null : fitter.Pursue(rare, fit.Evidence + InstrumentSearch.LevelGain);
    }

    /// <summary>Starts that forget the parts which may have stood in for the missing level: with no baseline, and with a stiff one.</summary>
    private IEnumerable<FrameStart> Plain(FrameFit fit, int levelCount)
    {
        NoiseMemory memory = options.NoiseModel == NoiseModel.Correlated ? NoiseMemory.OneSample : NoiseMemory.None;
        FrameSetup setup = fit.Setup.With<SlowNoise>(null).With<BaselineSpline>(null) with { Memory = memory };
        if (options.Baseline != BaselineModel.Drifting)
        {
            yield return LevelStarts.FromHistogram(Set, setup, levelCount, (_, _) => 0);
        }

        if (options.Baseline != BaselineModel.Drifting && Peaks.Length == levelCount)
        {
            yield return AtPeaks(setup);
        }

        if (fit.Setup.Term<BaselineSpline>() is not null)
        {
            int spacing = BaselineSearch.StiffSpacing(Set);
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
