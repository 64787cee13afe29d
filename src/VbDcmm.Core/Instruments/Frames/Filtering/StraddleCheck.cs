using System.Runtime.CompilerServices;

namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>Notices camera frames that were taken for instants.</summary>
internal static class StraddleCheck
{
    // Beside a transition, instants lie on their levels. Averaged frames lie a quarter of the gap inward, in sum.
    private const double LeastShift = 0.1, LeastErrors = 3;

    private const int FewestTransitions = 10;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool IsBlurred(ReadOnlySpan<double> signal, ReadOnlySpan<byte> path, double[] means)
    {
        if (means.Length != 2)
        {
            return false;
        }

        double count = 0, sum = 0, squares = 0;
        for (int t = 1; t < path.Length; t++)
        {
            if (path[t] != path[t - 1] && path[t] != 0 && path[t - 1] != 0)
            {
                double shift = Math.Clamp(1 - ((signal[t] - signal[t - 1]) / (means[path[t] - 1] - means[path[t - 1] - 1])), -1, 1);
                (count, sum, squares) = (count + 1, sum + shift, squares + (shift * shift));
            }
        }

        double mean = sum / count, error = Math.Sqrt(Math.Max(0, (squares / count) - (mean * mean)) / count);
        return count >= FewestTransitions && mean > Math.Max(LeastShift, LeastErrors * error);
    }
}
