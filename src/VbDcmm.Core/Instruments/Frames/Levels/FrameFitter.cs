using VbDcmm.Fitting;
using VbDcmm.Instruments.Timing;
using VbDcmm.Kinetics;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Results;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>Fits one-state models to one set of samples, roughly: only well enough to compare instruments and counts of levels.</summary>
internal sealed class FrameFitter(FrameSet set, Workers workers)
{
    public const int MostPasses = 120;

    /// <summary>Enough to see where a start is heading.</summary>
    public const int FewPasses = 12;

    public FrameSet Set => set;

    public Workers Workers => workers;

    /// <summary>Whether the signal shows peaks as it was recorded, which no baseline or noise may then smooth away.</summary>
    public bool HasPeaks { get; init; }

    // Instruments differ by nats for every thousand samples, so larger sets need fewer digits.
    public double Tolerance => 0.1 + (1e-5 * set.SeenCount);

    /// <summary>The best of some starts, if it reaches this evidence; otherwise null.</summary>
    public FrameFit? Best(IEnumerable<FrameStart?> starts, double toBeat = double.NegativeInfinity)
    {
        if (RaceOf(MostPasses).Winner(Field(starts), toBeat) is not { } winner)
        {
            return null;
        }

        FrameFit fit = Finish(new(winner));
        return fit.Evidence > toBeat ? fit : null;
    }

    /// <summary>The leader of some starts after a few passes; null if there is none.</summary>
    public FrameFit? Rough(IEnumerable<FrameStart?> starts) =>
        RaceOf(FewPasses).Winner(Field(starts), double.NegativeInfinity) is { } leader ? new(leader) : null;

    /// <summary>Climbs on while a fit's levels are apart or parting, and may reach an evidence. Overlapping ones take hundreds of passes.</summary>
    public FrameFit Pursue(FrameFit fit, Func<FrameFit, double> toBeat)
    {
        double before = LevelRules.LeastGap / 2;
        for (int passes = 0; passes < MostPasses / 2 && fit.Fit.StopReason != StopReason.Converged; passes += FewPasses)
        {
            if (!LevelRules.StandApart(fit) && LevelRules.Separation(fit) <= before)
            {
                return fit;
            }

            before = LevelRules.Separation(fit);
            fit = new(RaceOf(FewPasses).Finish(ClimbFrom(fit), toBeat(fit)));
        }

        return LevelRules.StandApart(fit) && fit.Evidence > toBeat(fit) ? Finish(fit) : fit;
    }

    /// <summary>Climbs to the top, with guesses that suit it.</summary>
    public FrameFit Finish(FrameFit fit)
    {
        bool isRough = fit.Fit.StopReason != StopReason.Converged && fit.Fit.Passes < MostPasses;
        for (int round = 0; round < 3 && ((isRough && round == 0) || HasMoved(fit)); round++)
        {
            fit = new(ClimbFrom(fit).Finish(Tolerance, MostPasses));
        }

        return fit;
    }

    /// <summary>The same levels and instrument with two hidden states.</summary>
    public FrameFit WithTwoStates(FrameFit fit)
    {
        var shape = new StateShape(2, fit.LevelCount, set.Resolution) { AtEquilibrium = true };
        var model = new Model(new StateKinetics(shape), fit.Instrument);
        IEnumerable<Estimate> starts = StateSplits.Of(StateStart.Of(fit.Fit)).Select(start => start.For(shape));
        return new(new Race(workers, MostPasses).Leader(model, starts).Finish(Tolerance, MostPasses));
    }

    /// <summary>
    /// With one set of rates, a burst of brief openings is one stay on a wide level, which lies too near the other. Two states find
    /// the true level. Returns one state with their levels, noise and pooled rates; or the fit itself if it has no such level.
    /// </summary>
    public FrameFit WithBurstsResolved(FrameFit fit)
    {
        if (fit is not { Levels: [double low, double high], Setup: { Counts: false, FixedLevels: null } }
            || Math.Pow(fit.Widths.Max(), 2) - Math.Pow(fit.Widths.Min(), 2) < LevelPeaks.HoppingShare * Math.Pow(high - low, 2))
        {
            return fit;
        }

        FrameFit two = WithTwoStates(fit);
        bool isNarrower = two.Widths.Max() / (two.Levels[1] - two.Levels[0]) is > 0 and < Binning.WidestUsableShare;
        if (two.Evidence < fit.Evidence + LevelRules.LevelGain || !isNarrower)
        {
            return fit;
        }

        double[] shares = NodeShares.Of(two.Fit.ChainAt(VariableSet.Empty), two.Fit.Model).Shares;
        Estimate pooled = StateStart.Of(two.Fit).Lumped([0, 0], shares).For(new(1, fit.LevelCount, set.Resolution));
        return new(new Climb(OneState(two.FittedSetup), pooled, workers).ToFit(tolerance: double.PositiveInfinity));
    }

    private Race RaceOf(int passes) => new(workers, passes) { Tolerance = Tolerance };

    private Model OneState(FrameSetup setup) => Model.OneState(new FrameInstrument(set, setup));

    private (Model, Estimate)[] Field(IEnumerable<FrameStart?> starts) =>
        [.. starts.OfType<FrameStart>().Select(start => (OneState(start.Setup), start.Estimate))];

    private Climb ClimbFrom(FrameFit fit)
    {
        FrameStart sorted = LevelStarts.Sorted(fit);
        return new(OneState(sorted.Setup), sorted.Estimate, workers);
    }

    /// <summary>Whether the guesses that placed the bins and the outliers' density are no longer good.</summary>
    private static bool HasMoved(FrameFit fit)
    {
        FrameSetup guessed = fit.Setup, fitted = fit.FittedSetup;
        return fit.Levels.Zip(guessed.Levels, (level, guess) => Math.Abs(level - guess)).Max() > 0.3 * fitted.Width + 1e-3
            || Math.Abs(Math.Log(fitted.Width * guessed.Contrast / (guessed.Width * fitted.Contrast))) > 0.25;
    }
}
