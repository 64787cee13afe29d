using System.Runtime.CompilerServices;
using VbDcmm.Instruments.Frames;

namespace VbDcmm.Fitting.Frames;

/// <summary>The clear peaks of a signal's histogram. They only propose levels; the evidence decides.</summary>
internal static class HistogramPeaks
{
    // The dip between a peak and any higher one must fall to this share of its height, and by this many standard errors.
    private const double DipShare = 0.5, DipErrors = 3;

    // Two samples in a row that differ by more widths than this may straddle a step.
    private const double SteadyWidths = 3;

    private const int MostValues = 20_000;

    /// <summary>The places of the highest peaks, rising.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Of(FrameSet set, int most)
    {
        // A window of two widths, or of one step of a coarse converter, is moved along in quarters.
        double bin = Math.Max(set.Noise, 2 * set.LeastWidth) / 2;
        SortedDictionary<long, int> windows = [];
        foreach (IGrouping<long, double> group in SteadyValues(set, SteadyWidths * 2 * bin).GroupBy(value => (long)Math.Floor(value / bin)))
        {
            // The windows at either end stay empty unless a neighbour fills them, so that a gap shows as a dip.
            for (long centre = group.Key - 2; centre <= group.Key + 3; centre++)
            {
                bool holds = centre > group.Key - 2 && centre < group.Key + 3;
                windows[centre] = windows.GetValueOrDefault(centre) + (holds ? group.Count() : 0);
            }
        }

        long[] centres = [.. windows.Keys];
        int[] heights = [.. windows.Values];
        IEnumerable<int> peaks = Enumerable.Range(0, heights.Length).Where(place => StandsOut(heights, place, -1) && StandsOut(heights, place, 1));
        return [.. peaks.OrderByDescending(place => heights[place]).Take(most).Select(place => centres[place] * bin).Order()];
    }

    /// <summary>Whether a clear dip comes before anything higher, in one direction. Of two equal heights the first counts as higher.</summary>
    private static bool StandsOut(int[] heights, int peak, int direction)
    {
        int height = heights[peak];
        for (int place = peak + direction; place >= 0 && place < heights.Length; place += direction)
        {
            int other = heights[place];
            if (other > height || (other == height && place < peak))
            {
                return false;
            }

            if (other <= DipShare * height && height - other > DipErrors * Math.Sqrt(height + other))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The means of pairs of samples with no step between them, which make sharper peaks than single samples do.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<double> SteadyValues(FrameSet set, double reach)
    {
        int step = (int)(2 + (set.SeenCount / MostValues));
        List<double> values = [];
        foreach (float[] signal in set.Signals)
        {
            for (int sample = 1; sample < signal.Length; sample += step)
            {
                if (Math.Abs(signal[sample] - signal[sample - 1]) < reach)
                {
                    values.Add((signal[sample] + signal[sample - 1]) / 2);
                }
            }
        }

        return values;
    }
}
