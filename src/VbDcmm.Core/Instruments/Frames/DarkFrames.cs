using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames;

/// <summary>Finds, from an intensity, the frames in which a dye gave no light. Their ratio says nothing of the molecule.</summary>
internal static class DarkFrames
{
    // A frame is dark below this share of the trace's usual brightness, if noise could not have put it there or it is one of a run.
    private const double DarkShare = 0.25, DarkDeviations = 4;
    private const int DarkRun = 3, FewestFrames = 10;

    // The median distance between two normal deviates, over their standard deviation, inverted.
    private const double StepToWidth = 1.048;

    /// <summary>Sets <paramref name="seen"/> false for each dark frame. Returns the usual intensity, or 0 if it is not clear of the noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Mark(ReadOnlySpan<double> intensity, bool[] seen)
    {
        List<double> values = new(intensity.Length);
        for (int t = 0; t < intensity.Length; t++)
        {
            if (seen[t] && double.IsFinite(intensity[t]))
            {
                values.Add(intensity[t]);
            }
        }

        if (values.Count < FewestFrames)
        {
            return 0;
        }

        // A long bleached tail must not set the scale, so the lit frames are found from the top.
        double top = OrderStatistics.Quantile<double>(values.ToArray(), 0.95);
        values.RemoveAll(value => value <= DarkShare * top);
        double[] steps = new double[Math.Max(0, values.Count - 1)];
        for (int t = 0; t < steps.Length; t++)
        {
            steps[t] = Math.Abs(values[t + 1] - values[t]);
        }

        if (steps.Length == 0)
        {
            return 0;
        }

        double usual = OrderStatistics.Median(CollectionsMarshal.AsSpan(values));
        double noise = StepToWidth * OrderStatistics.Median<double>(steps);
        if (!(usual > 2 * noise))
        {
            return 0;
        }

        double limit = DarkShare * usual;
        double sure = Math.Min(limit, usual - (DarkDeviations * noise));
        for (int start = 0, end; start < seen.Length; start = end + 1)
        {
            bool dark = false;
            for (end = start; end < seen.Length && intensity[end] < limit; end++)
            {
                dark |= intensity[end] < sure || end - start + 1 >= DarkRun;
            }

            seen.AsSpan(start, dark ? end - start : 0).Clear();
        }

        return usual;
    }
}
