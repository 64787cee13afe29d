using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>Finds the levels that a signal supports: a level is added, or kept, only if the evidence is higher with it.</summary>
internal sealed class LevelSearch(LevelKernel kernel, FrameSeries signal, SignalScale scale, FilterSettings settings)
{
    // Enough to compare starts; only the winner goes on to the user's tolerance.
    private const double RoughTolerance = 0.05;

    // A start is given up when this many more passes at its present pace would not catch the leader.
    private const int Patience = 20;

    /// <summary>Grows from one level up to the most allowed.</summary>
    public LevelFit Free()
    {
        Stack<LevelFit> fits = new([Settle(new(kernel, scale, LevelTally.Guess([new(scale.Present, 0, 0.4)], 0.01 * scale.Present)))]);
        while (fits.Count < settings.MostLevels && Larger(fits.Peek()) is { } larger)
        {
            fits.Push(larger);
        }

        // The last passes can still spread a level over the outliers.
        return fits.First(fit => IsSound(Settle(fit, settings.Tolerance)) || fit.Size == 1);
    }

    /// <summary>Starts from every expected mean, and takes away those that the trace does not visit.</summary>
    /// <param name="means">Rising, in the scale's units.</param>
    public LevelFit Near(double[] means)
    {
        double[] borders = [double.NegativeInfinity, .. means.Zip(means.Skip(1), (low, high) => (low + high) / 2), double.PositiveInfinity];
        ExpectedLevel[] expected = [.. means.Select((_, i) => new ExpectedLevel(i, borders[i], borders[i + 1]))];

        // One start trusts the means; the other is wide enough to reach a level anywhere between the borders.
        LevelFit fit = means.Length == 1 ? Free() : Best([Start(0.25), Start(0.6)], double.NegativeInfinity, onlySound: false)!;
        while (fit.Size > 1 && Best(Removals(fit), IsSound(fit) ? fit.Bound : double.NegativeInfinity, onlySound: false) is { } smaller)
        {
            fit = smaller;
        }

        return Settle(fit, settings.Tolerance);

        LevelFit Start(double reach) => new(kernel, scale, LevelTally.Guess(
            [.. means.Select((mean, i) => new LevelGuess(
                (double)scale.Present / means.Length, mean, reach * Math.Min(mean - borders[i], borders[i + 1] - mean)))],
            0.001 * scale.Present))
        {
            Expected = expected,
        };
    }

    // A start that expects dwells smooths away a level that changes at most frames, so one level is not accepted on its word alone.
    private LevelFit? Larger(LevelFit fit) =>
        BestOf(LevelStarts.Grow(fit, signal.Span, scale), fit.Bound) ?? (fit.Size == 1 ? BestOf([LevelStarts.Split(fit, 0).WithoutDwells()], fit.Bound) : null);

    private LevelFit? BestOf(List<LevelTally> starts, double bound) =>
        Best(starts.ConvertAll(start => new LevelFit(kernel, scale, start)), bound, onlySound: true);

    private List<LevelFit> Removals(LevelFit fit) =>
    [
        .. Enumerable.Range(0, fit.Size).Select(gone =>
            new LevelFit(kernel, scale,
                LevelTally.Guess([.. fit.Levels().Where((_, i) => i != gone)], fit.Tally.Outliers + Math.Min(fit.Tally.Frames[gone], 0.01 * scale.Present)))
            {
                Expected = [.. fit.Expected!.Where((_, i) => i != gone)],
            }),
    ];

    /// <summary>The start that ends highest above a bound, if any does. The most promising runs first, so that the rest can be given up early.</summary>
    private LevelFit? Best(List<LevelFit> starts, double bound, bool onlySound)
    {
        starts.ForEach(start => Settle(start, RoughTolerance, double.PositiveInfinity));
        starts.Sort((a, b) => b.Bound.CompareTo(a.Bound));
        LevelFit? best = null;
        foreach (LevelFit start in starts)
        {
            if (Settle(start, RoughTolerance, bound).Bound > bound && (!onlySound || IsSound(start)))
            {
                (best, bound) = (start, start.Bound);
            }
        }

        return best;
    }

    private LevelFit Settle(LevelFit fit, double tolerance = RoughTolerance, double rival = double.NegativeInfinity)
    {
        while (fit.Passes < settings.MaxIterations && fit.Gain >= Math.Max(tolerance, settings.Tolerance)
            && (fit.Passes < 2 || fit.Bound + (Patience * fit.Gain) > rival))
        {
            fit.Step();
        }

        return fit;
    }

    private bool IsSound(LevelFit fit) => LevelCheck.IsSound(fit, signal.Span, scale);
}
