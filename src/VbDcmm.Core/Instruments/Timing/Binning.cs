using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames.Levels;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Timing;

/// <summary>Some molecules' signals, averaged into bins of one length and read as their nearest levels.</summary>
/// <param name="Molecules">In the order of their set.</param>
/// <param name="Sizes">The frames in each one's bin.</param>
/// <param name="Levels">The shared levels, rising.</param>
internal sealed record Binning(BinNoise[] Molecules, int[] Sizes, double[] Levels)
{
    /// <summary>A bin resolves two levels if their width is at most this share of their gap. Noise then crosses the middle in one bin of 160.</summary>
    public const double WidestShare = 0.2;

    /// <summary>Where no bin is so good, the best will do up to this share.</summary>
    public const double WidestUsableShare = 0.3;

    /// <summary>Changes over two bins may be this many times those over one. Then a bin is at least twice a bead's relaxation time.</summary>
    public const double MostGrowth = 1.2;

    /// <summary>With more exits from a level than this in a bin, hardly a bin lies on that level.</summary>
    public const double MostExits = 1;

    // A camera's jump falls short of its height by a quarter, on average, and by half that in noise.
    private const double LeastShortfall = 0.06;

    private const double LeastNarrowing = 0.9;

    // A molecule's own width is drawn toward that of all, which counts for this many bins.
    private const double PriorBins = 10;

    // No width is less than this share of the levels' span, so that a signal with no noise can be read too.
    private const double LeastWidth = 1e-3;

    /// <summary>Each level's width, over all the molecules.</summary>
    public double[] Widths { get; } = [.. Levels.Select((_, level) => PooledWidth(Molecules, level))];

    /// <summary>The largest width of two neighbouring levels, over their gap.</summary>
    public double WidthShare => Enumerable.Range(0, Levels.Length - 1).Max(ShareAbove);

    public double Growth => Molecules.Sum(own => own.Changes.OverTwo) / (Molecules.Sum(own => own.Changes.OverOne) + double.Epsilon);

    public bool Resolves => WidthShare <= WidestUsableShare && Growth <= MostGrowth;

    /// <summary>Whether a jump covers most of its gap within a few bins.</summary>
    public bool Steps => Molecules.Sum(own => own.JumpHeights - (own.Jumps.Count / 2.0)) > 0;

    /// <summary>Whether the bins beside a jump lie between the levels, as means do.</summary>
    public bool IsBlurred => Molecules.Sum(own => own.Jumps.Shortfall - (LeastShortfall * own.Jumps.Count)) > 0;

    /// <param name="signals">On the shared levels.</param>
    /// <param name="frameTimes">Each one's.</param>
    /// <param name="levels">Rising.</param>
    /// <param name="binTime">Each molecule's bin has the nearest whole number of frames.</param>
    /// <param name="workers">The threads.</param>
    public static Binning Of(FlatSignal[] signals, double[] frameTimes, double[] levels, double binTime, Workers workers)
    {
        int[] sizes = Array.ConvertAll(frameTimes, frameTime => (int)Math.Clamp(Math.Round(binTime / frameTime), 1, int.MaxValue / 2));
        return new(workers.Map(signals.Length, index => BinNoise.Of(signals[index].Bins(sizes[index]), levels)), sizes, levels);
    }

    /// <summary>The shortest bins that resolve the levels, and in which the noise is nearly white; null if there are none.</summary>
    /// <param name="signals">On the shared levels.</param>
    /// <param name="frameTimes">Each one's.</param>
    /// <param name="levels">Rising.</param>
    /// <param name="fastestExit">The largest rate out of a level.</param>
    /// <param name="workers">The threads.</param>
    public static Binning? Shortest(FlatSignal[] signals, double[] frameTimes, double[] levels, double fastestExit, Workers workers)
    {
        const int FewestBins = 20;
        double frameTime = frameTimes.Order().ElementAt(frameTimes.Length / 2);
        double most = Math.Min(MostExits / (fastestExit * frameTime), Math.Max(1, signals.Max(signal => signal.Values.Length) / FewestBins));
        Binning? best = null;
        for (int size = 1; size <= most && !(best?.WidthShare <= WidestShare); size += 1 + (size / 3))
        {
            Binning binning = Of(signals, frameTimes, levels, size * frameTime, workers);

            // A longer bin loses brief dwells, so it must be clearly better.
            best = binning.Resolves && !(binning.WidthShare > Math.Max(WidestShare, LeastNarrowing * best?.WidthShare ?? 1)) ? binning : best;
        }

        return best;
    }

    public double ShareAbove(int low) => (Widths[low] + Widths[low + 1]) / 2 / (Levels[low + 1] - Levels[low]);

    /// <param name="recordings">What the molecules are called.</param>
    /// <param name="frameTimes">Each one's.</param>
    /// <param name="framesAreMeans">Null to see from the jumps.</param>
    public TimingInstrument ToInstrument(IReadOnlyList<Recording> recordings, double[] frameTimes, bool? framesAreMeans)
    {
        double Width(BinNoise own, int level) => Math.Max(
            LeastWidth * (Levels[^1] - Levels[0]),
            double.Lerp(Widths[level], own.Widths[level], own.SteadyCounts[level] / (own.SteadyCounts[level] + PriorBins)));
        TimedRecording[] timed =
        [
            .. Molecules.Select((own, index) => new TimedRecording(
                recordings[index], own.Symbols, Sizes[index] * frameTimes[index], [.. Levels.Select((_, level) => Width(own, level))])),
        ];
        return new(timed, Levels, averaged: Sizes.Max() > 1 || (framesAreMeans ?? IsBlurred));
    }

    /// <summary>A level with no steady bin takes the width of the others.</summary>
    private static double PooledWidth(BinNoise[] molecules, int level)
    {
        double count = molecules.Sum(own => (double)own.SteadyCounts[level]);
        return count > 0 ? molecules.Sum(own => own.SteadyCounts[level] * own.Widths[level]) / count : molecules.Max(own => own.Widths.Max());
    }
}
