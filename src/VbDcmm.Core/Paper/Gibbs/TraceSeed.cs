using VbDcmm.Markov;
using VbDcmm.Numerics;

namespace VbDcmm.Paper.Gibbs;

internal static class TraceSeed
{
    /// <summary>A seed from the user's and the path itself, so that traces neither share random numbers nor depend on their names or order.</summary>
    public static int Of(ReadOnlySpan<byte> levels, int seed)
    {
        ulong hash = (ulong)seed;
        for (int t = 0; t < levels.Length; t += PathRuns.LengthAt(levels, t))
        {
            hash = SeededRandom.Mix(hash) ^ ((ulong)t << 8) ^ levels[t];
        }

        return (int)(SeededRandom.Mix(hash) >> 33);
    }
}
