using System.Runtime.CompilerServices;
using VbDcmm.Checks;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Instruments.Frames.Copies;

/// <summary>The histogram and the correlations of the data, or of one copy. Every molecule is first moved onto the shared levels.</summary>
internal sealed class SignalTally
{
    // Bins are half a width, and reach this many widths beyond the outer levels. The last bins hold all that lies further out.
    private const double BinsPerWidth = 2, Margin = 4;
    private const int MostBins = 120;

    // A residual counts as at most this many widths, so that outliers do not hide a correlation.
    private const float LargestResidual = 3;

    // Residuals far smaller than the fitted width, as those of a signal without noise are, correlate with nothing.
    private const double LeastResidualVariance = 0.1;

    private readonly FittedSignal signal;
    private readonly double lowest;
    private readonly double[][] histograms;

    public SignalTally(FittedSignal signal)
    {
        this.signal = signal;
        lowest = signal.Levels[0] - (Margin * signal.Widths[0]);
        double span = signal.Levels[^1] + (Margin * signal.Widths[^1]) - lowest;
        BinCount = 1 + (int)Math.Min(MostBins, Math.Ceiling(span * BinsPerWidth / signal.Widths.Min()));
        BinWidth = span / (BinCount - 1);
        histograms = [.. Enumerable.Range(0, signal.LevelCount + 1).Select(_ => new double[BinCount + 1])];
        Residuals = new([1, 2, 3, 4, 6, 8, 12, 16]);
        Signal = new(Correlogram.Octaves(signal.LongestStretch));
    }

    public int BinCount { get; }

    public double BinWidth { get; }

    /// <summary>Of the samples that are not next to a step.</summary>
    public Correlogram Residuals { get; }

    public Correlogram Signal { get; }

    /// <summary>The samples in a blink, and then those on each level.</summary>
    public double[] LevelCounts => Array.ConvertAll(histograms, histogram => histogram.Sum());

    public double BinMiddle(int bin) => lowest + (bin * BinWidth);

    public double ResidualCorrelation(int lag) => Residuals.Covariance(lag) / Math.Max(LeastResidualVariance, Residuals.Variance);

    /// <summary>Each bin's share of the samples, had the levels been visited this much. So the histogram does not judge the kinetics.</summary>
    /// <param name="measured">The tally whose time on each level is taken. It also stands in for a level that was never visited.</param>
    public double[] Histogram(SignalTally measured)
    {
        double[] wanted = measured.LevelCounts, own = LevelCounts, shares = new double[BinCount];
        double total = wanted.Sum();
        for (int level = 0; level < wanted.Length; level++)
        {
            for (int bin = 0; bin < BinCount; bin++)
            {
                shares[bin] += (own[level] > 0 ? histograms[level][bin] * wanted[level] / own[level] : measured.histograms[level][bin]) / total;
            }
        }

        return shares;
    }

    /// <summary>Adds a stretch as <see cref="LevelReader"/> has read it. The samples and the residuals are used up.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Add(FittedMolecule molecule, ReadOnlySpan<byte> path, Span<float> samples, Span<float> residuals)
    {
        double[] shifts = [0, .. signal.Levels.Zip(molecule.Levels, (shared, own) => shared - own)];
        double perBin = 1 / BinWidth;
        double top = BinCount - 1;
        for (int t = 0; t < path.Length; t++)
        {
            int level = path[t];
            bool steady = t > 0 && t + 1 < path.Length && path[t - 1] == level && path[t + 1] == level;
            float residual = residuals[t];
            residuals[t] = !steady ? float.NaN : residual > LargestResidual ? LargestResidual : residual < -LargestResidual ? -LargestResidual : residual;
            if (float.IsNaN(samples[t]))
            {
                continue;
            }

            // A sample is shared between two bins, so that no edge of a bin matters.
            double place = (samples[t] + shifts[level] - lowest) * perBin;
            place = place < 0 ? 0 : place > top ? top : place;
            int bin = (int)place;
            histograms[level][bin] += 1 - (place - bin);
            histograms[level][bin + 1] += place - bin;
            samples[t] = level == 0 ? float.NaN : (float)((place / top) - 0.5);
        }

        Residuals.Add(residuals);
        Signal.Add(samples);
    }
}
