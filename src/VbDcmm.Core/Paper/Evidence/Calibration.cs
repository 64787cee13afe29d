using VbDcmm.Numerics;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Paper.Evidence;

/// <summary>
/// Decides whether a gain in evidence earns one more state. The prior on B is centred on the trace's own counts, noise included.
/// Where each pair of levels is crossed only a few times, that gives extra states a gain of their own.
/// </summary>
internal static class Calibration
{
    /// <summary>A gain must beat this many shuffles, so chance alone passes once in 100.</summary>
    public const int Shuffles = 99;

    // Twice the most that chance was seen to add for each ordered pair of levels, with 3 to 12 levels.
    private const double ChanceGainPerPair = 0.75;

    /// <summary>The gain above which no shuffle is needed. With two levels it is <see cref="ModelFamily.LeastGain"/>.</summary>
    public static double SureGain(int levelsSeen) => ModelFamily.LeastGain + (ChanceGainPerPair * Math.Max(0, (levelsSeen * (levelsSeen - 1)) - 2));

    /// <summary>
    /// Whether a scan's gain from one more state than <paramref name="stateCount"/> is more than chance. It stops at the first shuffle that matches it.
    /// </summary>
    /// <param name="scan">The scan of the trace.</param>
    /// <param name="smaller">The best fit with at most <paramref name="stateCount"/> states. Frames are shuffled within its states.</param>
    /// <param name="stateCount">The states that are already accepted.</param>
    /// <param name="gain">The best G with more states, less that of <paramref name="smaller"/>.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static bool BeatsChance(PathScan scan, DcmmFit smaller, int stateCount, double gain, CancellationToken cancellation)
    {
        FilteredTrace filtered = smaller.Filtered;
        ReadOnlySpan<byte> levels = filtered.LevelPath.Span;
        if (gain > SureGain(StateMetrics.LevelsSeen(levels, filtered.LevelCount).AsSpan().Count(true)))
        {
            return true;
        }

        EvidenceSettings settings = smaller.Settings with { MaxStateCount = stateCount + 1 };
        double own = scan.BoundGain(stateCount);
        var random = new SeededRandom(settings.Seed, ~(((long)filtered.TransitionCount << 32) + ((long)levels.Length << 4) + stateCount));
        for (int shuffle = 0; shuffle < Shuffles; shuffle++)
        {
            byte[] twin = PathShuffle.WithinStates(levels, smaller.StatePath.Span, filtered.LevelCount, random);
            if (new PathScan(twin, filtered.LevelCount, settings, scan.VectorWidth, cancellation).BoundGain(stateCount) >= own - settings.Tolerance)
            {
                return false;
            }
        }

        return true;
    }
}
