using System.Runtime.CompilerServices;
using VbDcmm.Traces;

namespace VbDcmm.Filtering;

/// <summary>Warns of a trace that runs on past bleaching. One look at block means spares nearly all sound traces the search.</summary>
internal static class DarkTail
{
    private const int Block = 10;

    // An end is suspect if it has under this share of the light in a typical block before it, or FRET as low as the second.
    private const double Dimmer = 0.7, LowTransfer = 0.2;

    public static string? Warning(TimeTrace trace, CancellationToken cancellation)
    {
        if (trace.Donor is null || trace.Acceptor is null || trace.FrameCount < 2 * Block || !IsSuspect(trace))
        {
            return null;
        }

        var dyes = new DyeHistory(trace, leakage: null, subtracted: false, cancellation);
        int frames = Intensity.Where(trace.Signal, t => t >= dyes.End).Length;
        return frames < Block ? null : FormattableString.Invariant(
            $"The {dyes.FirstDye} seems to bleach at frame {trace.FirstFrame + dyes.End}, and {frames} frames follow. A dark tail passes for a level or a hidden state: cut it with Edit-TimeTrace -TrimBleach.");
    }

    private static bool IsSuspect(TimeTrace trace)
    {
        double[] donor = Means(trace.Donor!.Span), acceptor = Means(trace.Acceptor!.Span);
        if (Fades([.. donor.Zip(acceptor, (d, a) => d + a)]))
        {
            return true;
        }

        if (trace.DirectAcceptor is { } direct)
        {
            return Fades(Means(direct.Span));
        }

        // A bleached acceptor stays low for longer than any dwell before.
        int tail = 0, longest = 0;
        for (int block = 0, run = 0; block < donor.Length; block++)
        {
            run = acceptor[block] > LowTransfer * (donor[block] + acceptor[block]) ? 0 : run + 1;
            (tail, longest) = run == block + 1 ? (run, longest) : (tail, Math.Max(longest, run));
        }

        return tail > longest && tail < donor.Length;
    }

    /// <summary>The last block may hold a flash of the other laser, so the one before it counts too.</summary>
    private static bool Fades(double[] means)
    {
        double end = Math.Min(means[0], means[1]), sum = 0, brightest = 0;
        for (int block = means.Length - 1; block > 0; block--)
        {
            sum += means[block];
            brightest = Math.Max(brightest, sum / (means.Length - block));
        }

        return end < Dimmer * brightest || end < Dimmer * Dimmer * means.Max();
    }

    /// <summary>The mean of each block's present frames, from the last block back; 0 where it has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Means(ReadOnlySpan<double> values)
    {
        var means = new double[values.Length / Block];
        for (int block = 0; block < means.Length; block++)
        {
            (double sum, int present) = (0, 0);
            foreach (double value in values.Slice(values.Length - ((block + 1) * Block), Block))
            {
                (sum, present) = double.IsNaN(value) ? (sum, present) : (sum + value, present + 1);
            }

            means[block] = sum / Math.Max(present, 1);
        }

        return means;
    }
}
