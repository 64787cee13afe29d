using System.Runtime.CompilerServices;
using VbDcmm.Traces;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>
/// Warns of a trace that seems to run on past bleaching. It looks only at the means of blocks of frames, from the last block back,
/// as the full search of the cleaning costs many times what the filter does.
/// </summary>
internal static class DarkTail
{
    private const int Block = 10, FewestBlocks = 2;

    // Shares of the light before the step. A tail under the first is dark. Up to the second it may be on a background, if its blocks
    // scatter by no more than the third, as a share of the fall.
    private const double Residue = 0.35, HighestFloor = 0.75, Flat = 0.08;

    // A dark acceptor gives no more FRET than the first, and blocks within the second of it are on the same level, where few were before.
    private const double NoTransfer = 0.15, SameLevel = 0.08, MostBlinking = 0.1;

    public static string? Warning(TimeTrace trace)
    {
        if (trace.Donor is null || trace.Acceptor is null)
        {
            return null;
        }

        double[] donor = Means(trace.Donor.Span), acceptor = Means(trace.Acceptor.Span);
        int donorTail = Unlit(donor, acceptor);
        int acceptorTail = trace.DirectAcceptor is { } direct ? Unlit(Means(direct.Span), new double[donor.Length])
            : donorTail > 0 ? 0 : Untransferred(donor, acceptor);
        int frames = Math.Max(donorTail, acceptorTail) * Block, start = trace.FrameCount - frames;
        int present = frames - trace.Signal.Span[start..].Count(double.NaN);

        // A tail that is mostly masked has been cleaned, and -TrimBleach took it for blinking.
        string remedy = 2 * present < frames
            ? "Most later frames are missing, and the flashes that are left may not be this molecule's: cut them with Edit-TimeTrace -End, or leave it out."
            : "A dark tail passes for a level or a hidden state: cut it with Edit-TimeTrace -TrimBleach or -End.";
        return present < Block ? null : FormattableString.Invariant(
            $"The {(donorTail >= acceptorTail ? "donor" : "acceptor")} seems to bleach near frame {trace.FirstFrame + start}. {remedy}");
    }

    /// <summary>The blocks after the sum of two channels steps down for good, with neither left above its least.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static int Unlit(double[] first, double[] second)
    {
        // The last block may hold a flash of the other laser, and the one before a tail may hold the step.
        double sumFirst = 0, sumSecond = 0, squares = 0, brightest = 0;
        for (int block = 1; block < first.Length; block++)
        {
            brightest = Math.Max(brightest, first[block] + second[block]);
        }

        for (int tail = FewestBlocks; tail < first.Length - 1; tail++)
        {
            double added = first[tail - 1] + second[tail - 1];
            (sumFirst, sumSecond, squares) = (sumFirst + first[tail - 1], sumSecond + second[tail - 1], squares + (added * added));
            double floor = (sumFirst + sumSecond) / (tail - 1), light = first[tail + 1] + second[tail + 1], fall = light - floor;
            double variance = (squares / (tail - 1)) - (floor * floor), scatter = Flat * fall;
            if (light <= 0 || floor > HighestFloor * light || first[tail] + second[tail] < floor + scatter)
            {
                continue;
            }

            bool dark = floor <= Residue * light
                ? variance <= 9 * scatter * scatter && light > Residue * brightest
                : tail > 2 * FewestBlocks && variance <= scatter * scatter && IsLeast(first, tail, (sumFirst / (tail - 1)) - scatter)
                && IsLeast(second, tail, (sumSecond / (tail - 1)) - scatter);
            if (dark)
            {
                return tail;
            }
        }

        return 0;
    }

    private static bool IsLeast(double[] channel, int tail, double floor) => channel.AsSpan(tail).IndexOfAnyInRange(double.MinValue, floor) < 0;

    /// <summary>The blocks at the end with next to no FRET, if the molecule seldom was so low before, and never for as long.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static int Untransferred(double[] donor, double[] acceptor)
    {
        double end = donor.Length > FewestBlocks ? (acceptor[0] + acceptor[1]) / (acceptor[0] + acceptor[1] + donor[0] + donor[1]) : double.NaN;
        int tail = 0, earlier = 0;
        for (int block = 0; block < donor.Length && end <= NoTransfer; block++)
        {
            bool low = acceptor[block] <= (end + SameLevel) * (donor[block] + acceptor[block]);
            (tail, earlier) = !low ? (tail, earlier) : tail == block ? (tail + 1, earlier) : (tail, earlier + 1);
        }

        return tail >= FewestBlocks && tail < donor.Length && tail > 2 * earlier && earlier <= MostBlinking * (donor.Length - tail) ? tail : 0;
    }

    /// <summary>The mean of each block's present frames, the last block first; 0 where it has none.</summary>
    [MethodImpl(AggressiveOptimization)]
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
