using System.Runtime.CompilerServices;
using MathNet.Numerics;
using VbDcmm.Markov;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>
/// The variational posterior of a Gaussian hidden Markov model with outliers, as the weights that a pass uses: Dirichlet rows,
/// a Beta share of outliers, and a Normal-Gamma for each level (Beal, 2003, chapter 3; Bishop, 2006, section 10.2).
/// </summary>
internal sealed class LevelPosterior(int size, SignalScale scale)
{
    private const double StayPrior = 1, MovePrior = 0.5, OutlierPrior = 0.5, InlierPrior = 50;

    // A width is worth one frame at the signal's noise. A mean's prior is centred on the mean itself, so that it pulls nothing
    // and only charges for the level: as much as a flat prior over 80 widths.
    private const double WidthPrior = 0.5, MeanPrior = 1e-3;

    public int Size { get; } = size;

    public double[] Means { get; } = new double[size];

    public double[] Widths { get; } = new double[size];

    /// <summary>The log weight of a frame at a level's mean, as one of its own.</summary>
    public double[] LogPeaks { get; } = new double[size];

    /// <summary>The N x N weights of steps.</summary>
    public double[] Steps { get; } = new double[size * size];

    /// <summary>The weight of any frame as an outlier.</summary>
    public double Outlier { get; private set; }

    /// <summary>The weight of being no outlier.</summary>
    public double Inlier { get; private set; }

    /// <summary>Where averaged frames with a transition are expected. <see cref="Update"/> leaves it alone.</summary>
    public Straddles Straddles { get; set; } = null!;

    /// <summary>The Kullback-Leibler divergence from the prior.</summary>
    public double Divergence { get; private set; }

    /// <summary>The distance from a level's mean beyond which a frame is more probably an outlier.</summary>
    public double Reach(int level) => Widths[level] * Math.Sqrt(2 * Math.Max(0, LogPeaks[level] - Math.Log(Outlier)));

    /// <summary>The gap between two levels over their root-mean-square width.</summary>
    public double Separation(int i, int j) => Math.Abs(Means[i] - Means[j]) / Math.Sqrt(((Widths[i] * Widths[i]) + (Widths[j] * Widths[j])) / 2);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(LevelTally tally)
    {
        Span<double> shares = stackalloc double[2], prior = stackalloc double[Size];
        double inliers = tally.Straddlers;
        foreach (double frames in tally.Frames)
        {
            inliers += frames;
        }

        Divergence = Weigh([tally.Outliers, inliers], [OutlierPrior, InlierPrior], shares);
        (Outlier, Inlier) = (shares[0] * scale.OutlierDensity, shares[1]);
        double priorRate = WidthPrior * scale.Noise * scale.Noise;
        for (int i = 0; i < Size; i++)
        {
            prior.Fill(MovePrior);
            prior[i] = StayPrior;
            Divergence += Weigh(tally.Steps.AsSpan(i * Size, Size), prior, Steps.AsSpan(i * Size, Size));

            double strength = MeanPrior + tally.Frames[i], shape = WidthPrior + (tally.Frames[i] / 2), digamma = SpecialFunctions.DiGamma(shape);
            double rate = Math.Max(priorRate + (tally.Frames[i] * tally.Variances[i] / 2), shape * scale.LeastWidth * scale.LeastWidth);
            Means[i] = tally.Means[i];
            Widths[i] = Math.Sqrt(rate / shape);
            LogPeaks[i] = Math.Log(shares[1]) + ((digamma - Math.Log(2 * Math.PI * rate) - (1 / strength)) / 2);
            Divergence += ((Math.Log(strength / MeanPrior) + (MeanPrior / strength) - 1) / 2)
                + ((shape - WidthPrior) * digamma) - SpecialFunctions.GammaLn(shape) + SpecialFunctions.GammaLn(WidthPrior)
                + (WidthPrior * Math.Log(rate / priorRate)) + (shape * (priorRate - rate) / rate);
        }
    }

    /// <summary>Writes a Dirichlet posterior's geometric means, and returns its divergence from the prior.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Weigh(ReadOnlySpan<double> counts, ReadOnlySpan<double> prior, Span<double> weights)
    {
        Span<double> posterior = stackalloc double[counts.Length];
        for (int i = 0; i < counts.Length; i++)
        {
            posterior[i] = prior[i] + counts[i];
        }

        DirichletTable.LogWeights(posterior, weights);
        double divergence = DirichletTable.LogBeta(prior) - DirichletTable.LogBeta(posterior);
        for (int i = 0; i < counts.Length; i++)
        {
            divergence += counts[i] * weights[i];
            weights[i] = Math.Exp(weights[i]);
        }

        return divergence;
    }
}
