namespace VbDcmm.Checks;

/// <summary>An even sample of large data, and the number of copies that it gets, so that the checks cost about the same for any fit.</summary>
internal static class Excerpt
{
    /// <summary>The most samples that are checked.</summary>
    public const int MostSamples = 120_000;

    /// <summary>The same where only the levels and the noise are, which every sample tells of.</summary>
    public const int MostOfNoise = 30_000;

    // Small data get more copies, since their statistics are further from normal.
    private const int FewestCopies = 19, MostCopies = 199;

    // Fewer molecules would not show their scatter, so long recordings are cut instead.
    private const int FewestMolecules = 60;

    // A shorter stretch would hide the long dwells.
    private const int LongestStretch = 30_000;

    public static int CopyCount(long samples, int most = MostSamples) =>
        (int)Math.Clamp(FewestCopies * (long)most / Math.Max(1, samples), FewestCopies, MostCopies);

    /// <summary>The recordings that are checked, and the stretches of each.</summary>
    /// <param name="lengths">Each recording's samples, in an order that does not depend on the input's.</param>
    /// <param name="most">Samples in all.</param>
    public static (int Recording, (int Start, int Length)[] Stretches)[] Of(int[] lengths, int most = MostSamples)
    {
        double share = (double)most / lengths.Sum(length => (long)length);
        int count = (int)Math.Min(lengths.Length, Math.Max(FewestMolecules, share * lengths.Length));
        int[] chosen = [.. Enumerable.Range(0, count).Select(index => (int)((index + 0.5) * lengths.Length / count))];
        double kept = Math.Min(1, (double)most / chosen.Sum(recording => (long)lengths[recording]));
        return Array.ConvertAll(chosen, recording => (recording, Stretches(lengths[recording], kept)));
    }

    private static (int Start, int Length)[] Stretches(int length, double share)
    {
        int samples = (int)Math.Ceiling(share * length);
        int count = share == 1 ? 1 : (samples + LongestStretch - 1) / LongestStretch;
        return [.. Enumerable.Range(0, count).Select(index => ((int)((long)index * length / count), samples / count))];
    }
}
