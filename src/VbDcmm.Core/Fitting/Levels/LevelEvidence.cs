using VbDcmm.Instruments.Frames;

namespace VbDcmm.Fitting.Levels;

/// <summary>The histogram of a signal at one size of bin, in the signal's own units.</summary>
/// <param name="Frames">In a bin.</param>
/// <param name="First">The signal at the first density.</param>
/// <param name="Step">From one density to the next.</param>
/// <param name="Densities">They integrate to 1.</param>
internal sealed record LevelHistogram(int Frames, double First, double Step, float[] Densities);

/// <summary>What a result keeps of how its levels were counted.</summary>
/// <param name="Histograms">By rising size of bin.</param>
/// <param name="Peaks">The places of the peaks that last.</param>
internal sealed record LevelEvidence(LevelHistogram[] Histograms, double[] Peaks)
{
    public static LevelEvidence Of(LevelPeaks peaks, FrameSet set)
    {
        LevelHistogram InSignalUnits(BinHistogram histogram)
        {
            double step = set.Unit * histogram.Cell;
            double area = histogram.Heights.Sum() * step;
            return new(histogram.Size, set.ToSignal(histogram.First), step, Array.ConvertAll(histogram.Heights, height => (float)(height / area)));
        }

        return new(Array.ConvertAll(peaks.Histograms, InSignalUnits), Array.ConvertAll(peaks.Places, set.ToSignal));
    }
}
