using System.Runtime.CompilerServices;

namespace VbDcmm.Fitting.Filtering;

/// <summary>Notices camera frames that were taken for instants where dwells are so short that the rates suffer.</summary>
internal static class StraddleCheck
{
    public const string Advice = "For rates to quote, filter with -Exposure Averaged.";

    // Beside a transition, instants lie on their levels. Averaged frames lie a quarter of the gap inward, in sum.
    private const double LeastShift = 0.1, LeastErrors = 3;

    // In frames. The loss is about one frame a dwell.
    private const double ShortDwell = 7;
    private const int FewestTransitions = 10;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static string? Warning(ReadOnlySpan<double> signal, ReadOnlySpan<byte> path, double[] means)
    {
        if (means.Length != 2)
        {
            return null;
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
        bool straddles = count >= FewestTransitions && mean > Math.Max(LeastShift, LeastErrors * error);
        return straddles && 2 * Math.Min(path.Count((byte)1), path.Count((byte)2)) / count < ShortDwell
            ? $"Its dwells are short and its frames straddle the transitions, as a camera's do, so its fast rates are probably too low. {Advice}"
            : null;
    }
}
