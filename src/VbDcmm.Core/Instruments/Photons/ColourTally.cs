using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;

namespace VbDcmm.Instruments.Photons;

/// <summary>
/// What the checks need of the colours of the data, or of one copy. Nothing is corrected, as the copies have the same background.
/// </summary>
internal sealed class ColourTally
{
    /// <summary>The histogram is of the acceptor's photons among this many in a row, which most bursts have.</summary>
    public const int RunLength = 20;

    private readonly double[] runs = new double[RunLength + 1];
    private readonly (double Count, double First, double Second, double Both)[] pairs = new (double, double, double, double)[Lags.Length];
    private readonly (double Count, double Acceptor)[] byGap = new (double, double)[2];
    private readonly List<double> molecules = [];

    /// <summary>In photons.</summary>
    public static int[] Lags { get; } = [.. Enumerable.Range(0, 13).Select(power => 1 << power)];

    public double[] Histogram => Array.ConvertAll(runs, count => count / runs.Sum());

    /// <summary>The standard deviation of the acceptor's share from molecule to molecule.</summary>
    public double Scatter => molecules.StandardDeviation();

    /// <summary>The acceptor's share after short gaps, less that after long ones.</summary>
    public double BrightShift => (byGap[0].Acceptor / byGap[0].Count) - (byGap[1].Acceptor / byGap[1].Count);

    /// <summary>Of the colours of photons that are one of <see cref="Lags"/> apart in one molecule.</summary>
    public double Correlation(int lag)
    {
        (double count, double first, double second, double both) = pairs[lag];
        return ((count * both) - (first * second)) / Math.Sqrt(first * (count - first) * second * (count - second));
    }

    public double PairCount(int lag) => pairs[lag].Count;

    /// <param name="gaps">Before each of one molecule's photons.</param>
    /// <param name="colours">Whether each of them is the acceptor's.</param>
    /// <param name="usualGap">What parts short gaps from long ones.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> gaps, ReadOnlySpan<bool> colours, double usualGap)
    {
        if (colours.Length > 0)
        {
            molecules.Add((double)colours.Count(true) / colours.Length);
        }

        for (int start = 0; start + RunLength <= colours.Length; start += RunLength)
        {
            runs[colours.Slice(start, RunLength).Count(true)]++;
        }

        for (int photon = 1; photon < colours.Length; photon++)
        {
            ref (double Count, double Acceptor) sums = ref byGap[gaps[photon] <= usualGap ? 0 : 1];
            sums = (sums.Count + 1, sums.Acceptor + (colours[photon] ? 1 : 0));
        }

        for (int lag = 0; lag < Lags.Length && Lags[lag] < colours.Length; lag++)
        {
            ReadOnlySpan<bool> first = colours[..^Lags[lag]], second = colours[Lags[lag]..];
            int both = 0;
            for (int photon = 0; photon < first.Length; photon++)
            {
                both += first[photon] & second[photon] ? 1 : 0;
            }

            var sums = pairs[lag];
            pairs[lag] = (sums.Count + first.Length, sums.First + first.Count(true), sums.Second + second.Count(true), sums.Both + both);
        }
    }
}
