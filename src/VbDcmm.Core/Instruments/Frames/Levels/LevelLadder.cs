using VbDcmm.Fitting;
using VbDcmm.Instruments.Timing;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>
/// Counts the levels of one set of samples, and keeps the best fit for each count. The peaks of the histogram are the sure levels.
/// The evidence may add further ones, and decides alone where no peak parts.
/// </summary>
/// <param name="set">The samples.</param>
/// <param name="recorded">The peaks of the signal as it was recorded.</param>
/// <param name="options">What the user has set.</param>
/// <param name="mayCount">Whether the signal may be taken as counts of photons.</param>
/// <param name="workers">The threads.</param>
/// <param name="progress">Is told what is being fitted.</param>
internal sealed class LevelLadder(FrameSet set, LevelPeaks recorded, InstrumentOptions options, bool mayCount, Workers workers, Action<string>? progress)
{
    private const int LevelLimit = 12;

    private readonly LevelFitter whole = new(new(set, workers) { HasPeaks = recorded.Places.Length > 1 }, options, mayCount);
    private readonly SortedDictionary<int, FrameFit> fits = [];

    // The fit to a part of the samples that a fit to all was made from.
    private readonly Dictionary<FrameFit, FrameFit> pilots = [];

    private LevelPeaks? flattened;

    public IReadOnlyCollection<FrameFit> Fits => fits.Values;

    /// <summary>Once the levels have been counted: the histograms that showed the most peaks.</summary>
    public LevelPeaks Peaks => flattened ?? recorded;

    /// <summary>Once a fit is finished: how it had read the molecules that rest.</summary>
    public RestingMolecules? Resting { get; private set; }

    /// <summary>The first fit: at the given levels, or at two peaks that single frames resolve, or else with two from the histogram.</summary>
    /// <param name="mostLevels">The most that may be chosen.</param>
    /// <param name="endsLadder">Whether a pilot's fit shows that other samples are needed. It is then returned as it is.</param>
    public FrameFit Begin(int mostLevels, Predicate<FrameFit> endsLadder)
    {
        progress?.Invoke("Choosing the noise model");
        double[]? places = options.Levels?.Select(level => (level - set.Origin) / set.Unit).Order().ToArray();
        places ??= mostLevels > 1 && recorded is { StepSize: 1, Places.Length: 2 } ? recorded.Places : null;
        return Keep(FitOnPilot(fitter => places is null ? fitter.First(Math.Min(2, mostLevels)) : fitter.At(places), endsLadder));
    }

    /// <summary>The number of levels that the signal shows. Beyond its peaks, it is followed only up to a limit.</summary>
    public int Count(int most)
    {
        FrameFit fit = WithoutSlips(AtPeaks(Of(2)));
        fit = WithoutBlinkLevel(fit.LevelCount == 2 ? TwoOrOne(fit) : fit);
        FrameFit rung = Of(Math.Max(2, fit.LevelCount));
        while (rung.LevelCount < LevelLimit && (rung.LevelCount < most || fit.LevelCount == 1))
        {
            if (WithFurtherLevel(rung, fit) is { } larger)
            {
                rung = fit = larger;
                continue;
            }

            bool isPoor = fit.LevelCount == 1 || LevelRules.Separation(fit) < LevelRules.LeastGap;
            if (!isPoor || !LevelRules.LeadsOn(Of(rung.LevelCount + 1), rung))
            {
                break;
            }

            rung = Keep(whole.Improve(Of(rung.LevelCount + 1)));
            fit = IsLevel(rung, fit) ? rung : fit;
        }

        return fit.LevelCount;
    }

    /// <summary>The best fit with this many levels. It is rough if they are not resolved.</summary>
    public FrameFit Of(int levelCount) =>
        fits.GetValueOrDefault(levelCount) ?? Keep(levelCount < fits.Keys.Last() ? whole.Shrink(Of(levelCount + 1)) : whole.Grow(Of(levelCount - 1)));

    /// <summary>The same at its top, without the tails and blinks that it does not need.</summary>
    public FrameFit Finished(int levelCount) =>
        whole.Fitter.WithBurstsResolved(new PartSearch(whole.Fitter, options, Keep(WithRestingPlaced(whole.Fitter.Finish(Of(levelCount))))).Trim());

    /// <summary>A fit that misplaces resting molecules is made afresh from the levels of those that jump, and must keep most of their gap.</summary>
    private FrameFit WithRestingPlaced(FrameFit fit)
    {
        Resting = options.Levels is null ? RestingMolecules.Of(fit, workers) : null;
        return Resting is { AreMisplaced: true, Levels: [double low, double high] } ? whole.At([low, high], PartSearch.KeptSpan * (high - low)) : fit;
    }

    private FrameFit Keep(FrameFit fit) => fits[fit.LevelCount] = fit;

    /// <summary>A large set is searched on the least part of it that shows its levels.</summary>
    private FrameFit FitOnPilot(Func<LevelFitter, FrameFit> fitWith, Predicate<FrameFit>? endsLadder = null)
    {
        for (long size = Pilot.FirstSize; Pilot.Sample(set, size) is { } part; size *= Pilot.Growth)
        {
            FrameFit pilot = fitWith(FitterOf(part));
            if (!Pilot.HasEnoughTransitions(pilot) || !LevelRules.StandApart(pilot))
            {
                continue;
            }

            if ((endsLadder?.Invoke(pilot) == true ? pilot : Extend(pilot)) is var fit && LevelRules.StandApart(fit))
            {
                return fit;
            }
        }

        return fitWith(whole);
    }

    private LevelFitter FitterOf(FrameSet part) => new(new(part, workers) { HasPeaks = whole.Fitter.HasPeaks }, options, mayCount);

    private FrameFit Extend(FrameFit pilot)
    {
        FrameFit fit = Pilot.Extend(pilot, whole.Fitter, options);
        pilots[fit] = pilot;
        return fit;
    }

    /// <summary>A fit with a level at each peak. A drift, hum or the molecules' own scales may hide peaks, or make false ones.</summary>
    private FrameFit AtPeaks(FrameFit fit)
    {
        bool Gains(FrameFit larger) => larger.Evidence > fit.Evidence + (LevelRules.LevelGain * (larger.LevelCount - fit.LevelCount));
        if (recorded.Places.Length is > 2 and <= LevelLimit && FitOnPilot(fitter => fitter.At(recorded.Places)) is var plain && Gains(plain))
        {
            fit = Keep(plain);
        }

        // Peaks that not all molecules have must stand as the evidence's further levels do.
        if (recorded.Candidates.Length > fit.LevelCount + 1 && recorded.Candidates.Length <= LevelLimit && fit.NoiseModel == NoiseModel.Correlated)
        {
            FrameFit rich = FitOnPilot(fitter => fitter.At(recorded.Candidates));
            while (rich.LevelCount > fit.LevelCount + 1 && rich.Evidence > fit.Evidence && !LevelRules.StandApart(rich))
            {
                rich = whole.Shrink(rich);
            }

            fit = LevelRules.IsFurtherLevel(rich, fit, othersHavePeaks: true, workers) ? Keep(rich) : fit;
        }

        // More may show with each fit that takes those off.
        while (true)
        {
            LevelPeaks flat = LevelPeaks.Of(FlatSignal.Of(fit, workers, withBlinks: true), set, workers);
            flattened = flat.Places.Length >= Math.Min(recorded.Places.Length, fit.LevelCount) ? flat : null;
            FrameFit? larger = flat.Places.Length > fit.LevelCount && flat.Places.Length <= LevelLimit ? whole.At(flat.Places, like: fit) : null;
            if (larger is null || !Gains(larger))
            {
                return fit;
            }

            fit = Keep(larger);
        }
    }

    /// <summary>A baseline that slips by a level in places hides the levels, or makes further ones. A stiff one cannot slip.</summary>
    private FrameFit WithoutSlips(FrameFit fit)
    {
        IEnumerable<int> counts = Enumerable.Range(2, fit.Baseline == BaselineModel.Fixed ? 0 : fit.LevelCount - 1).Reverse();
        IEnumerable<FrameFit> winners = counts.Select(count => whole.OnStiffBaseline(fit, count)).TakeWhile(stiff => stiff is not null).OfType<FrameFit>();
        if (winners.Where(LevelRules.StandApart).MaxBy(stiff => stiff.Evidence) is not { } better)
        {
            return fit;
        }

        fits.Remove(fit.LevelCount);
        return AtPeaks(Keep(whole.Improve(better)));
    }

    /// <summary>A wave has two peaks too, so two levels must beat one with a baseline and slow noise, unless those only follow its steps.</summary>
    private FrameFit TwoOrOne(FrameFit two)
    {
        if (Peaks.Places.Length > 1 && two.Baseline == BaselineModel.Fixed && LevelRules.StandApart(two))
        {
            return two;
        }

        // The shape of the noise may gain more than a rare level does, and must not hide it.
        FrameFit one = Of(1);
        bool overlap = LevelRules.Separation(two) < LevelRules.LeastGap;
        if (overlap && whole.WithRareLevel(one) is { } rare && LevelRules.Supports(rare, one))
        {
            return Keep(whole.Improve(rare));
        }

        return LevelRules.Supports(two, one) ? two : recorded.StepSize is not null ? Keep(whole.WithoutSlowParts()) : one;
    }

    private FrameFit WithoutBlinkLevel(FrameFit fit)
    {
        if (fit.Setup.DarkSignal is not null || !BlinkTest.LowestLevelIsBlink(fit, workers))
        {
            return fit;
        }

        fits.Remove(fit.LevelCount);
        return Keep(whole.WithLowestDark(fit));
    }

    private bool IsLevel(FrameFit larger, FrameFit smaller) => LevelRules.IsFurtherLevel(larger, smaller, othersHavePeaks: Peaks.Places.Length > 1, workers);

    /// <summary>A fit with one level more than another; null if the evidence does not take it over the best so far.</summary>
    private FrameFit? WithFurtherLevel(FrameFit fit, FrameFit best)
    {
        progress?.Invoke(FormattableString.Invariant($"Fitting {fit.LevelCount + 1} levels"));
        FrameFit? Taken(LevelFitter fitter, FrameFit? larger, FrameFit rival) => larger is not null && IsLevel(larger, rival) ? fitter.Improve(larger) : null;
        FrameFit? found;
        if (pilots.TryGetValue(fit, out FrameFit? pilot))
        {
            LevelFitter part = FitterOf(pilot.Set);
            FrameFit? inPart = Taken(part, part.Grow(pilot), pilot) ?? Taken(part, part.WithRareLevel(pilot), pilot);
            found = inPart is null ? Taken(whole, whole.WithRareLevel(fit, pilot), best) : Extend(inPart);
        }
        else
        {
            found = Taken(whole, Keep(whole.Grow(fit)), best) ?? Taken(whole, whole.WithRareLevel(fit), best);
        }

        return found is not null && IsLevel(found, best) ? WithoutBlinkLevel(Keep(found)) : null;
    }
}
