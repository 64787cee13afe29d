namespace VbDcmm.Ensemble.Model;

/// <summary>
/// The least gap between each trace's neighbouring levels, as a share of the ensemble's. Left free, a level that a trace
/// never visits closes in on the one that it does, and turns its drift into transitions.
/// </summary>
/// <param name="Shares">For each trace.</param>
internal sealed record LevelGaps(double[] Shares)
{
    private const double Usual = 0.5, Strict = 0.9;

    // Two levels have closed in if their gap is under this share of the ensemble's while one holds under that share of their frames.
    private const double Close = 0.7, Thin = 0.2;

    public static LevelGaps For(int traceCount) => new([.. Enumerable.Repeat(Usual, traceCount)]);

    /// <summary>Widens the gaps that are too small, in place. The less certain of two means gives way more.</summary>
    public Scatter[] KeepApart(Scatter[] means, double[][]? precisions = null)
    {
        double Give(int level, int trace) => 1 / ((precisions?[level][trace] ?? 0) + Math.Pow(means[level].Spread, -2));
        for (int sweep = 1; sweep < means.Length; sweep++)
        {
            for (int i = 1; i < means.Length; i++)
            {
                (double[] low, double[] high) = (means[i - 1].Values, means[i].Values);
                for (int n = 0; n < low.Length; n++)
                {
                    if ((Shares[n] * (means[i].Centre - means[i - 1].Centre)) - (high[n] - low[n]) is > 0 and double lack)
                    {
                        double share = Give(i, n) / (Give(i, n) + Give(i - 1, n));
                        (low[n], high[n]) = (low[n] - ((1 - share) * lack), high[n] + (share * lack));
                    }
                }
            }
        }

        return means;
    }

    /// <summary>Starts each trace whose levels have closed in afresh, with its busiest mean as the nearest level, and a strict gap. Null if there is none.</summary>
    public static NoiseModel? Reopen(NoiseModel noise, NoiseTally tally)
    {
        Scatter[] means = [.. noise.Means.Select(mean => mean with { Values = [.. mean.Values] })];
        double[] shares = [.. noise.Gaps.Shares];
        int[] levels = [.. Enumerable.Range(0, means.Length)];
        for (int n = 0; n < shares.Length; n++)
        {
            double Frames(int level) => tally.WidthPrecisions[level][n];
            bool ClosedIn(int i) => means[i].Values[n] - means[i - 1].Values[n] < Close * (means[i].Centre - means[i - 1].Centre)
                && Math.Min(Frames(i), Frames(i - 1)) < Thin * (Frames(i) + Frames(i - 1));

            // A trace that spreads its time over more than two levels does visit them.
            if (levels.Skip(1).Any(i => ClosedIn(i) && Frames(i) + Frames(i - 1) > (1 - (Thin / 4)) * levels.Sum(Frames)))
            {
                double busiest = means[levels.MaxBy(Frames)].Values[n];
                Array.ForEach(means, mean => mean.Values[n] = mean.Centre);
                means.MinBy(mean => Math.Abs(mean.Centre - busiest))!.Values[n] = busiest;
                shares[n] = Strict;
            }
        }

        var gaps = new LevelGaps(shares);
        return shares.SequenceEqual(noise.Gaps.Shares) ? null : noise with { Means = gaps.KeepApart(means), Gaps = gaps };
    }
}
