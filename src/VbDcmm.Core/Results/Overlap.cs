using VbDcmm.Markov;

namespace VbDcmm.Results;

internal static class Overlap
{
    /// <summary>
    /// The share of steps whose decoded state is the true one, under the best one-to-one matching of labels. Both paths
    /// have one entry a frame; missing frames (0) stay out.
    /// </summary>
    public static double? Of(ReadOnlySpan<byte> decoded, ReadOnlySpan<byte> truth)
    {
        var shared = new Dictionary<(int Decoded, int True), int>();
        int steps = 0, decodedCount = 0, trueCount = 0;
        decoded = decoded[..^1];
        for (int t = 0, decodedEnd = 0, trueEnd = 0, end; t < decoded.Length; t = end)
        {
            decodedEnd = t < decodedEnd ? decodedEnd : t + PathRuns.LengthAt(decoded, t);
            trueEnd = t < trueEnd ? trueEnd : t + PathRuns.LengthAt(truth, t);
            end = Math.Min(decodedEnd, trueEnd);
            if (decoded[t] != 0 && truth[t] != 0)
            {
                shared[(decoded[t], truth[t])] = shared.GetValueOrDefault((decoded[t], truth[t])) + end - t;
                steps += end - t;
                (decodedCount, trueCount) = (Math.Max(decodedCount, decoded[t]), Math.Max(trueCount, truth[t]));
            }
        }

        // best[set] is the most steps matched when the labels so far may take partners from that set of the smaller side.
        bool flip = trueCount > decodedCount;
        (int many, int few) = flip ? (trueCount, decodedCount) : (decodedCount, trueCount);
        int[] best = new int[1 << few], gains = new int[few];
        for (int label = 1; label <= many; label++)
        {
            for (int partner = 0; partner < few; partner++)
            {
                gains[partner] = shared.GetValueOrDefault(flip ? (partner + 1, label) : (label, partner + 1));
            }

            for (int set = best.Length - 1; set > 0; set--)
            {
                for (int partner = 0; partner < few; partner++)
                {
                    best[set] = ((set >> partner) & 1) == 0 ? best[set] : Math.Max(best[set], best[set ^ (1 << partner)] + gains[partner]);
                }
            }
        }

        return steps == 0 ? null : (double)best[^1] / steps;
    }
}
