using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Markov;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>Fits one-state models to one set of samples, roughly: only well enough to compare instruments and counts of levels.</summary>
internal sealed class FrameFitter(FrameSet set, Workers workers)
{
    public const int MostPasses = 120;

    /// <summary>Enough to see where a start is heading.</summary>
    public const int FewPasses = 12;

    // A further level is given up when this many more rounds at its present pace would neither resolve it nor pay for it.
    private const int Patience = 3;

    // Starts begin with their levels resolved, and one whose margin has fallen below this does not come back.
    private const double LostMargin = 0.7;

    public FrameSet Set => set;

    public Workers Workers => workers;

    /// <summary>Whether the signal shows peaks as it was recorded, which no baseline or noise may then smooth away.</summary>
    public bool HasPeaks { get; init; }

    // Instruments differ by nats for every thousand samples, so larger sets need fewer digits.
    public double Tolerance => 0.1 + (1e-5 * set.SeenCount);

    /// <summary>The best of some starts, if it reaches this evidence; otherwise null.</summary>
    public FrameFit? Best(IEnumerable<FrameStart?> starts, double toBeat = double.NegativeInfinity)
    {
        if (Race.Winner(Field(starts), toBeat, Tolerance, MostPasses, workers) is not { } winner)
        {
            return null;
        }

        FrameFit fit = Finish(new(winner));
        return fit.Evidence > toBeat ? fit : null;
    }

    /// <summary>The leader of some starts after a few passes; null if there is none.</summary>
    public FrameFit? Rough(IEnumerable<FrameStart?> starts, int passes = FewPasses) =>
        Race.Winner(Field(starts), double.NegativeInfinity, Tolerance, passes, workers) is { } leader ? new(leader) : null;

    /// <summary>Climbs on while a fit's levels may yet be resolved and reach this evidence. Levels that overlap would take hundreds of passes.</summary>
    public FrameFit Pursue(FrameFit fit, double toBeat)
    {
        double margin = LevelResolution.Margin(fit);
        for (int passes = 0; passes < MostPasses / 2 && margin > LostMargin && fit.Fit.StopReason != StopReason.Converged; passes += FewPasses)
        {
            (FrameFit last, double lastMargin) = (fit, margin);
            fit = Continue(fit, FewPasses);
            margin = LevelResolution.Margin(fit);
            bool mayResolve = margin >= 1 || margin + (Patience * (margin - lastMargin)) >= 1;
            if (!mayResolve || fit.Evidence + (Patience * (fit.Evidence - last.Evidence)) < toBeat)
            {
                return fit;
            }
        }

        return margin >= 1 && fit.Evidence > toBeat ? Finish(fit) : fit;
    }

    /// <summary>Climbs to the top, with guesses that suit it.</summary>
    public FrameFit Finish(FrameFit fit)
    {
        bool isRough = fit.Fit.StopReason != StopReason.Converged && fit.Fit.Passes < MostPasses;
        for (int round = 0; round < 3 && ((isRough && round == 0) || HasMoved(fit)); round++)
        {
            fit = Continue(fit, MostPasses);
        }

        return fit;
    }

    /// <summary>The same levels and instrument with two hidden states.</summary>
    public FrameFit WithTwoStates(FrameFit fit)
    {
        var shape = new StateShape(2, fit.LevelCount, set.Resolution) { AtEquilibrium = true };
        var model = new Model(new StateKinetics(shape), fit.Instrument);
        IEnumerable<Estimate> starts = StateSplits.Of(StateStart.Of(fit.Fit)).Select(start => start.For(shape));
        return new(Race.Best(model, starts, workers, MostPasses).Finish(Tolerance, MostPasses));
    }

    /// <summary>One fit's kinetics, fitted again with another's instrument.</summary>
    public FrameFit WithInstrumentOf(FrameFit source, FrameFit kinetics)
    {
        Estimate start = source.Estimate with { Values = source.Estimate.Values.SetItems(kinetics.Estimate.Values) };
        return new(new Climb(new Model(kinetics.Fit.Model.Kinetics, source.Instrument), start, workers).Finish(Tolerance, MostPasses));
    }

    private Model OneState(FrameSetup setup) => Model.OneState(new FrameInstrument(set, setup));

    private (Model, Estimate)[] Field(IEnumerable<FrameStart?> starts) =>
        [.. starts.OfType<FrameStart>().Select(start => (OneState(start.Setup), start.Estimate))];

    private FrameFit Continue(FrameFit fit, int passes)
    {
        FrameStart sorted = LevelStarts.Sorted(fit);
        return new(new Climb(OneState(sorted.Setup), sorted.Estimate, workers).Finish(Tolerance, passes));
    }

    /// <summary>Whether the guesses that placed the bins and the outliers' density are no longer good.</summary>
    private static bool HasMoved(FrameFit fit)
    {
        FrameSetup guessed = fit.Setup, fitted = fit.FittedSetup;
        return fit.Levels.Zip(guessed.Levels, (level, guess) => Math.Abs(level - guess)).Max() > 0.3 * fitted.Width + 1e-3
            || Math.Abs(Math.Log(fitted.Width * guessed.Contrast / (guessed.Width * fitted.Contrast))) > 0.25;
    }
}
