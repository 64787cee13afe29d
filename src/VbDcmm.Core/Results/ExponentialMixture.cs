using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Numerics;

namespace VbDcmm.Results;

/// <summary>The most probable mixture of a given number of exponentials, slowest first, with its intervals and its evidence.</summary>
internal sealed class ExponentialMixture
{
    private const int MostSteps = 400, Draws = 1000, TailFreedom = 5;

    private readonly MixturePosterior posterior;
    private readonly double[] mode;

    // The covariance at the mode is this times its transpose.
    private readonly Matrix<double> spread;

    private ExponentialMixture(MixturePosterior posterior, IEnumerable<double[]> starts, CancellationToken cancellation)
    {
        this.posterior = posterior;
        double[] best = starts.Select(start => Climb(start, cancellation)).MaxBy(point => point.Value)!.Position;
        int[] order = [.. Enumerable.Range(0, best.Length / 2).OrderBy(j => best[j])];
        mode = [.. order.Select(j => best[j]), .. order.Select(j => best[order.Length + j])];
        spread = Spread();
        Evidence = SampledEvidence(cancellation);
    }

    public int Count => mode.Length / 2;

    /// <summary>The logarithm of the marginal likelihood.</summary>
    public double Evidence { get; }

    public static ExponentialMixture Single(MixturePosterior posterior, CancellationToken cancellation) =>
        new(posterior, [[posterior.Centre, 0]], cancellation);

    /// <summary>The mixture with one more component. It starts from each one split in two, and from a rare one in each gap and at each end.</summary>
    public ExponentialMixture Grown(CancellationToken cancellation)
    {
        double[] rates = mode[..Count], weights = mode[Count..];
        IEnumerable<double[]> splits = Enumerable.Range(0, Count).Select(split => (double[])
            [.. rates.Select((rate, j) => j == split ? rate - 0.7 : rate), rates[split] + 0.7, .. weights, weights[split]]);
        IEnumerable<double[]> between = Enumerable.Range(1, Count - 1).Select(j => (double[])[.. rates, (rates[j - 1] + rates[j]) / 2, .. weights, -3]);
        return new(posterior, [.. splits, .. between, [.. rates, rates[^1] + 2, .. weights, -2], [.. rates, rates[0] - 2, .. weights, -3]], cancellation);
    }

    /// <summary>A component's rate, per step.</summary>
    public Bounded Rate(int component) => Limits(mode[component], index => index == component ? 1 : 0, Math.Exp);

    /// <summary>A component's share of the dwells, with limits that are symmetric in its log odds.</summary>
    public Bounded Weight(int component)
    {
        double[] others = [.. mode[Count..].Select((weight, j) => j == component ? 0 : Math.Exp(weight))];
        double rest = others.Sum();
        double Slope(int index) => index < Count ? 0 : index - Count == component ? 1 : -others[index - Count] / rest;
        return Limits(mode[Count + component] - Math.Log(rest), Slope, SpecialFunctions.Logistic);
    }

    private Bounded Limits(double value, Func<int, double> slope, Func<double, double> transform)
    {
        double reach = RateInterval.Deviations * spread.TransposeThisAndMultiply(Vector<double>.Build.Dense(mode.Length, slope)).L2Norm();
        return new(transform(value), transform(value - reach), transform(value + reach));
    }

    private Point At(double[] position)
    {
        var gradient = new double[position.Length];
        return new(position, posterior.LogDensity(position, gradient), gradient, 1 / (posterior.DwellCount + 1));
    }

    private Point Climb(double[] start, CancellationToken cancellation)
    {
        var ascent = new QuasiNewton<Point>(At, At(start));
        for (int step = 0; step < MostSteps && ascent.Gain > 1e-9; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            ascent.Step(noise: 1e-14 * Math.Abs(ascent.Current.Value));
        }

        return ascent.Current;
    }

    /// <summary>From the curvature, by differences of the gradient. No direction is taken to be wider than the prior.</summary>
    private Matrix<double> Spread()
    {
        const double Step = 1e-4;
        double[] GradientAt(int index, double shift) => At([.. mode.Select((value, i) => i == index ? value + shift : value)]).Gradient;
        Matrix<double> curvature = Matrix<double>.Build.DenseOfRows(
            mode.Select((_, index) => GradientAt(index, -Step).Zip(GradientAt(index, Step), (before, after) => (before - after) / (2 * Step))));
        var axes = ((curvature + curvature.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        double[] widths = [.. axes.EigenValues.Select(value => 1 / Math.Sqrt(Math.Max(value.Real, Math.Pow(MixturePosterior.RateSpread, -2))))];
        return axes.EigenVectors * Matrix<double>.Build.DenseOfDiagonalArray(widths);
    }

    /// <summary>
    /// Importance sampling from Student's t about the mode. Laplace's approximation fails just where it is needed, when two components
    /// are nearly one. Only draws with rising rates count, and stand for all m! orders.
    /// </summary>
    private double SampledEvidence(CancellationToken cancellation)
    {
        int size = mode.Length;
        var random = new SeededRandom(SeededRandom.DefaultSeed, size);
        double logScale = SpecialFunctions.GammaLn((TailFreedom + size) / 2.0) - SpecialFunctions.GammaLn(TailFreedom / 2.0)
            - (size / 2.0 * Math.Log(TailFreedom * Math.PI)) - Math.Log(Math.Abs(spread.Determinant()));
        double atMode = At(mode).Value - logScale, sum = 0;
        for (int draw = 0; draw < Draws; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            double stretch = Math.Sqrt(TailFreedom / ChiSquared.Sample(random, TailFreedom));
            Vector<double> offset = Vector<double>.Build.Dense(size, _ => stretch * Normal.Sample(random, 0, 1));
            double[] position = [.. (spread * offset).Zip(mode, (shift, value) => value + shift)];
            if (Enumerable.Range(1, Count - 1).All(j => position[j] > position[j - 1]) && At(position).Value is var density && double.IsFinite(density))
            {
                double logProposal = logScale - ((TailFreedom + size) / 2.0 * Math.Log(1 + (offset.DotProduct(offset) / TailFreedom)));
                sum += Math.Exp(density - logProposal - atMode);
            }
        }

        return atMode + Math.Log(sum / Draws) + SpecialFunctions.FactorialLn(Count);
    }

    private sealed record Point(double[] Position, double Value, double[] Gradient, double Variance) : IAscentPoint
    {
        public double[] Information => Array.ConvertAll(Position, _ => 1 / Variance);

        public double[] Precondition(double[] vector) => Array.ConvertAll(vector, entry => entry * Variance);

        public double LongestStep(double[] direction) => 1 / direction.Max(Math.Abs);
    }
}
