using VbDcmm.Instruments.Timing;
using VbDcmm.Numerics;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>
/// A level is a peak that lasts. As 1, 2, 4, ... frames are averaged, noise narrows, a pile of clipped values vanishes, and a level
/// stays. So the levels are the peaks that stand clear at two neighbouring sizes of bin.
/// </summary>
/// <param name="Evidence">The histograms, in the signal's own units.</param>
/// <param name="Places">Of the levels, rising, in the set's units.</param>
/// <param name="Candidates">The same with those peaks that only some molecules, or some stretches of time, have.</param>
internal sealed record LevelPeaks(LevelEvidence Evidence, double[] Places, double[] Candidates)
{
    /// <summary>
    /// Hopping between two levels also makes a peak between them, once it is averaged. Its frames then vary by the product of its
    /// distances from them. A peak whose frames vary by this share of that, beyond their noise, is no level.
    /// </summary>
    public const double HoppingShare = 0.25;

    // Bins grow while there are this many, and while the longest recording has this many.
    private const int FewestBins = 100, FewestInOne = 8;

    // A ratio of fewer photons than this piles up on simple fractions.
    private const double FewestPhotons = 12;

    /// <summary>The frames in a bin that resolves the peaks, if the signal steps between them. A wave has two peaks too, but it glides.</summary>
    public int? StepSize { get; private init; }

    public static LevelPeaks Of(FlatSignal[] signals, FrameSet set, Workers workers)
    {
        double photons = Array.TrueForAll(signals, signal => signal.Photons is not null) ? CountNoise.UsualCount(set) : double.PositiveInfinity;
        double ShotNoise(double place) => set.ToSignal(place) * (1 - set.ToSignal(place)) / photons / (set.Unit * set.Unit);
        int[] sizes = [.. Sizes(signals, least: FewestPhotons / photons)];
        BinHistogram[] histograms = workers.Map(sizes.Length, index => BinHistogram.Of(signals, sizes[index], set.LeastWidth));
        double[] Most(bool common)
        {
            double[][] peaks = workers.Map(sizes.Length, index => WithoutHopping(histograms[index], signals, ShotNoise, common));
            IEnumerable<double[]> lasting =
                from coarse in Enumerable.Range(0, sizes.Length).Skip(1)
                select Lasting(peaks[coarse - 1], peaks[coarse], reach: histograms[coarse - 1].Noise + (2 * histograms[coarse - 1].Cell));
            return lasting.MaxBy(places => places.Length) ?? [];
        }

        Binning? Stepping(double[] peaks) =>
            peaks.Length > 1 && Binning.Shortest(signals, set.FrameTimes, peaks, fastestExit: 0, workers) is { Steps: true } bins ? bins : null;
        (double[] places, double[] candidates) = (Most(common: true), Most(common: false));

        // Where most molecules rest on one level, few have the other's peak. It is a level if more than one of them jumps to it.
        bool mayRest = places.Length < 2 && candidates.Length == 2 && signals.Length > 1;
        Binning? steps = Stepping(places);
        if (mayRest && Stepping(candidates) is { } between && between.Molecules.Count(own => own.Jumps.Count > 0) > 1)
        {
            (places, steps) = (candidates, between);
        }

        var evidence = new LevelEvidence(Array.ConvertAll(histograms, histogram => InUnitsOf(set, histogram)), Array.ConvertAll(places, set.ToSignal));
        return new(evidence, places, candidates) { StepSize = steps?.Sizes.Max() };
    }

    /// <summary>Whether a level varies as hopping between a lower and a higher one would. Its neighbours may be such peaks themselves.</summary>
    public static bool IsHopping(double[] places, double[] variances, int level) => (
        from low in Enumerable.Range(0, level)
        from high in Enumerable.Range(level + 1, places.Length - level - 1)
        let excess = variances[level] - Math.Max(variances[low], variances[high])
        select excess > HoppingShare * (places[level] - places[low]) * (places[high] - places[level])).Contains(true);

    private static LevelHistogram InUnitsOf(FrameSet set, BinHistogram histogram)
    {
        double step = set.Unit * histogram.Cell;
        double area = histogram.Heights.Sum() * step;
        return new(histogram.Size, set.ToSignal(histogram.First), step, Array.ConvertAll(histogram.Heights, height => (float)(height / area)));
    }

    private static IEnumerable<int> Sizes(FlatSignal[] signals, double least)
    {
        long most = Math.Min(signals.Sum(signal => (long)signal.Values.Length) / FewestBins, signals.Max(signal => signal.Values.Length) / FewestInOne);
        return Enumerable.Range(0, 30).Select(power => 1 << power).Where(size => size >= least && size <= most);
    }

    /// <summary>A ratio of few photons varies most midway with no hopping at all, so its shot noise is left out.</summary>
    private static double[] WithoutHopping(BinHistogram histogram, FlatSignal[] signals, Func<double, double> shotNoise, bool common)
    {
        double[] peaks = histogram.Peaks(common);
        double[] variances = Array.ConvertAll(peaks, peak => peaks.Length > 2 ? histogram.FrameVariance(signals, peak) - shotNoise(peak) : 0);
        return [.. peaks.Where((_, level) => !IsHopping(peaks, variances, level))];
    }

    /// <summary>The coarser peaks that each have a finer one of their own.</summary>
    private static double[] Lasting(double[] fine, double[] coarse, double reach) =>
    [
        .. coarse.Where(peak => fine.Any(other => Math.Abs(other - peak) <= reach))
            .DistinctBy(peak => fine.MinBy(other => Math.Abs(other - peak))),
    ];
}
