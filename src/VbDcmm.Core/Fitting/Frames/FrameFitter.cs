using VbDcmm.Instruments.Frames;
using VbDcmm.Numerics;

namespace VbDcmm.Fitting.Frames;

/// <summary>Fits one-state models to one set of samples, roughly: only well enough to compare instruments and counts of levels.</summary>
internal sealed class FrameFitter(FrameSet set, Workers workers)
{
    public const int MostPasses = 120;

    public FrameSet Set => set;

    public Workers Workers => workers;

    // Instruments differ by nats for every thousand samples, so larger sets need fewer digits.
    public double Tolerance => 0.1 + (1e-5 * set.SeenCount);

    /// <summary>The best of some starts, if it reaches this evidence; otherwise null.</summary>
    public FrameFit? Best(IEnumerable<FrameStart?> starts, double toBeat = double.NegativeInfinity)
    {
        (Model, Estimate)[] field = [.. starts.OfType<FrameStart>().Select(start => (FrameFit.OneState(set, start.Setup), start.Estimate))];
        if (Race.Winner(field, toBeat, Tolerance, MostPasses, workers) is not { } winner)
        {
            return null;
        }

        var fit = new FrameFit(winner);
        for (int round = 0; round < 3 && HasMoved(fit); round++)
        {
            FrameStart sorted = LevelStarts.Sorted(fit);
            fit = new(new Climb(FrameFit.OneState(set, sorted.Setup), sorted.Estimate, workers).Finish(Tolerance, MostPasses));
        }

        return fit.Evidence > toBeat ? fit : null;
    }

    /// <summary>Whether the guesses that placed the bins and the outliers' density are no longer good.</summary>
    private static bool HasMoved(FrameFit fit)
    {
        FrameSetup guessed = fit.Setup, fitted = fit.FittedSetup;
        return fit.Levels.Zip(guessed.Levels, (level, guess) => Math.Abs(level - guess)).Max() > 0.3 * fitted.Width + 1e-3
            || Math.Abs(Math.Log(fitted.Width * guessed.Contrast / (guessed.Width * fitted.Contrast))) > 0.25;
    }
}
