using System.Runtime.CompilerServices;

namespace VbDcmm.Markov;

/// <summary>
/// Decodes states from the posterior of each pair of successive states, with the levels summed out. The best path of states and
/// levels together would favour whichever state hides the most transitions in the noise.
/// </summary>
internal static class PairViterbi
{
    private const double Tiny = 1e-30;

    /// <summary>The most probable path, from 0.</summary>
    /// <param name="pairs">[sample, state before it, state after it].</param>
    /// <param name="k">The number of states.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static byte[] Path(ReadOnlySpan<float> pairs, int k)
    {
        int length = pairs.Length / (k * k);
        byte[] next = new byte[length * k];
        Span<double> later = stackalloc double[k];
        Span<double> scores = stackalloc double[k];
        later.Fill(1);
        for (int t = length - 1; t >= 0; t--)
        {
            double largest = Tiny;
            for (int from = 0; from < k; from++)
            {
                ReadOnlySpan<float> row = pairs.Slice(((t * k) + from) * k, k);
                (double best, double sum, int choice) = (0, 0, from);
                for (int to = 0; to < k; to++)
                {
                    sum += row[to];
                    (best, choice) = row[to] * later[to] > best ? (row[to] * later[to], to) : (best, choice);
                }

                // The first sample also carries the chance of the first state.
                scores[from] = t == 0 ? best : best / (sum + Tiny);
                next[(t * k) + from] = (byte)choice;
                largest = Math.Max(largest, scores[from]);
            }

            for (int from = 0; from < k; from++)
            {
                later[from] = Math.Max(scores[from] / largest, Tiny);
            }
        }

        byte[] path = new byte[length];
        for (int t = 0, state = later.IndexOf(later.ToArray().Max()); t < length; t++)
        {
            state = path[t] = next[(t * k) + state];
        }

        return path;
    }

    /// <summary>Each sample's most probable state among those on a path. That path is kept if a state would be lost.</summary>
    public static byte[] MostProbable(ReadOnlySpan<float> pairs, int k, byte[] path)
    {
        byte[] visited = [.. path.Distinct()];
        byte[] states = [.. path];
        for (int t = 0; t < states.Length; t++)
        {
            foreach (byte state in visited)
            {
                states[t] = Chance(pairs, k, t, state) > Chance(pairs, k, t, states[t]) ? state : states[t];
            }
        }

        return Array.TrueForAll(visited, states.Contains) ? states : path;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Chance(ReadOnlySpan<float> pairs, int k, int sample, int state)
    {
        float sum = 0;
        for (int from = 0; from < k; from++)
        {
            sum += pairs[(((sample * k) + from) * k) + state];
        }

        return Math.Min(sum, 1);
    }
}
