using VbDcmm.Fitting;
using VbDcmm.Kinetics;

namespace VbDcmm.Instruments.Photons;

/// <summary>
/// What the colours alone make of levels that differ in brightness. They give the bright ones too much of the time, and move the levels
/// a little. The instrument applies this to a model before it takes the likelihood, so the parameters stay those of the molecule.
/// </summary>
/// <param name="Brightness">Each level's, over that of the brightest.</param>
/// <param name="Tilts">For each level, its seeming share of the time over its true one.</param>
/// <param name="Factors">[from][to]: the seeming rate between two levels over the true one; 1 within a level.</param>
/// <param name="Shifts">What is added to each of the levels' parameters.</param>
internal sealed record BrightnessBias(double[] Brightness, double[] Tilts, double[][] Factors, double[] Shifts)
{
    public double[] Seeming(double[] values) => [.. values.Select((value, p) => p < Shifts.Length ? value + Shifts[p] : value)];

    /// <param name="chain">The molecule's.</param>
    /// <param name="levels">Each node's.</param>
    public Chain Seeming(Chain chain, int[] levels)
    {
        int n = chain.Size;
        double[] generator = new double[n * n];
        foreach ((int from, int to) in StateKinetics.Pairs(n))
        {
            double rate = generator[(from * n) + to] = Factors[levels[from]][levels[to]] * chain.Generator[(from * n) + to];
            generator[from * (n + 1)] -= rate;
        }

        double total = MeanTilt(chain, levels);
        return new(generator, [.. chain.First.Select((first, node) => first * Tilts[levels[node]] / total)]);
    }

    /// <summary>From the slopes in the seeming chain to those in the molecule's.</summary>
    public ChainGradient PullBack(Chain chain, int[] levels, ChainGradient seeming)
    {
        int n = chain.Size;
        var gradient = new ChainGradient(n);
        double total = MeanTilt(chain, levels);
        double starts = Enumerable.Range(0, n).Sum(node => chain.First[node] * Tilts[levels[node]] / total * seeming.First[node]);
        for (int from = 0; from < n; from++)
        {
            // Only differences between these slopes count. Their mean stays the number of recordings, which scales the climb's steps.
            gradient.First[from] = starts + (Tilts[levels[from]] / total * (seeming.First[from] - starts));
            gradient.Time[from] = seeming.Time[from] / Tilts[levels[from]];
            for (int to = 0; to < n; to++)
            {
                double slope = seeming.Generator[(from * n) + to] - seeming.Generator[from * (n + 1)];
                gradient.Generator[(from * n) + to] = gradient.Time[from] + (Factors[levels[from]][levels[to]] * slope);
            }
        }

        return gradient;
    }

    private double MeanTilt(Chain chain, int[] levels) => chain.First.Select((first, node) => first * Tilts[levels[node]]).Sum();
}
