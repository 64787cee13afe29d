using System.Runtime.CompilerServices;

namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>Turns the levels at the ends of averaged frames into a level for each frame, with the transitions of a chain sampled once a frame.</summary>
internal static class EdgePath
{
    public static void ToFrames(ReadOnlySpan<double> signal, byte[] path, double[] means)
    {
        DropBriefExcursions(signal, path, means);
        Centre(signal, path, means);
    }

    /// <summary>
    /// Sampling sees half of the dwells that are shorter than a frame, and rates are worked out on that footing.
    /// An averaged frame shows nearly all that go out and back, so the shorter half of those must go.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void DropBriefExcursions(ReadOnlySpan<double> signal, byte[] path, double[] means)
    {
        for (int t = 1; t < path.Length - 1; t++)
        {
            double from = means[path[t - 1]], visit = means[path[t]], to = means[path[t + 1]];
            if ((visit - from) * (visit - to) > 0 && ((signal[t] - from) / (visit - from)) + ((signal[t + 1] - to) / (visit - to)) < 0.5)
            {
                path[t] = path[t - 1];
            }
        }
    }

    /// <summary>Gives a frame with a transition to the level that fills most of it, unless that would wipe out a dwell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Centre(ReadOnlySpan<double> signal, byte[] path, double[] means)
    {
        for (int t = path.Length - 1; t > 0; t--)
        {
            if (Math.Abs(signal[t] - means[path[t - 1]]) < Math.Abs(signal[t] - means[path[t]]) && (t == path.Length - 1 || path[t + 1] == path[t]))
            {
                path[t] = path[t - 1];
            }
        }
    }
}
