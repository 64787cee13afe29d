using System.Runtime.CompilerServices;
using VbDcmm.Numerics;

namespace VbDcmm.Ensemble.Model;

/// <summary>
/// The Dirichlet that one row of every trace's transitions is drawn from (empirical Bayes). Its weights off the diagonal sum
/// to the shape of the exit rate's gamma distribution: 25 is a scatter of 20%.
/// </summary>
/// <param name="shape">The chain.</param>
/// <param name="own">Each trace's transition counts, [trace, state, N, N].</param>
/// <param name="row">state * N + level.</param>
internal readonly struct Population(ChainShape shape, double[] own, int row)
{
    // The prior on the logarithm of the shape: a scatter of 25%, give or take a factor of two.
    private const double UsualShape = 16, ShapeVariance = 2.25;

    // A scatter of more than about 80% is no longer one state.
    private const double LeastShape = 2;

    private int N => shape.N;

    private int Level => row % N;

    private Span<double> Prior => shape.Prior.TransitionRow(row / N, Level);

    /// <summary>Weights, [state, N, N], with these means and a modest scatter.</summary>
    public static double[] Start(double[] means, int n) =>
        [.. means.Select((mean, cell) => mean * UsualShape / (0.5 - Math.Abs(0.5 - means[(cell / n * n) + (cell / n % n)])))];

    /// <summary>The standard deviation of the logarithm of the exit rate.</summary>
    public double Spread(double[] weights)
    {
        static double Trigamma(double x) => (Dirichlet.Gamma(x * 1.001).Slope - Dirichlet.Gamma(x * 0.999).Slope) / (0.002 * x);
        double total = RowMath.Sum(Of(weights));
        return Math.Sqrt(Trigamma(total - Of(weights)[Level]) - Trigamma(total));
    }

    /// <summary>The log prior of the weights, with the mean in log odds.</summary>
    public double LogPrior(double[] weights) => LogPrior(Of(weights), stackalloc double[N]) - Dirichlet.LogBeta(Prior);

    /// <summary>What learning the weights costs the evidence, by Laplace's approximation.</summary>
    public double Charge(double[] weights)
    {
        double total = RowMath.Sum(Of(weights));
        (double steps, double scale) = Information(total);
        double logDeterminant = -Math.Log(steps + RowMath.Sum(Prior));
        for (int j = 0; j < N; j++)
        {
            logDeterminant += Math.Log(Prior[j] + (steps * Of(weights)[j] / total));
        }

        return (logDeterminant - ((N - 1) * Math.Log(2 * Math.PI)) + Math.Log(1 + (ShapeVariance * scale))) / 2;
    }

    /// <summary>How many independent steps the traces are worth for the mean.</summary>
    public double EffectiveSteps(double[] weights) => Information(RowMath.Sum(Of(weights))).Steps;

    /// <summary>One step of Fisher scoring on the Dirichlet-multinomial likelihood, shortened until it gains.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Refit(double[] weights)
    {
        Span<double> now = Of(weights), slopes = stackalloc double[N], step = stackalloc double[N], trial = stackalloc double[N];
        double before = Objective(now, slopes), total = RowMath.Sum(now), along = RowMath.Sum(slopes);
        (double steps, double scale) = Information(total);
        for (int j = 0; j < N; j++)
        {
            double mean = now[j] / total;
            step[j] = Math.Clamp((slopes[j] - (mean * along)) / (Prior[j] + (mean * steps)), -1, 1) + Math.Clamp(along / (scale + (1 / ShapeVariance)), -1, 1);
        }

        for (double length = 1; length > 0.02; length /= 3)
        {
            for (int j = 0; j < N; j++)
            {
                trial[j] = Math.Clamp(now[j] * Math.Exp(length * step[j]), 1e-3, 1e8);
            }

            double raise = Math.Max(1, LeastShape / Math.Min(trial[Level], RowMath.Sum(trial) - trial[Level]));
            foreach (ref double weight in trial)
            {
                weight *= raise;
            }

            if (Objective(trial, slopes) >= before - 1e-7)
            {
                trial.CopyTo(now);
                return;
            }
        }
    }

    private Span<double> Of(double[] weights) => weights.AsSpan(row * N, N);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Steps, double Scale) Information(double total)
    {
        double steps = 0, scale = 0;
        for (int at = row * N, stride = shape.TransitionSize; at < own.Length; at += stride)
        {
            double count = RowMath.Sum(own.AsSpan(at, N)), known = count / (count + total);
            steps += known * (1 + total);
            scale += known * known * (N - 1) / 2;
        }

        return (steps, scale);
    }

    private double LogPrior(ReadOnlySpan<double> weights, Span<double> slopes)
    {
        double total = RowMath.Sum(weights), exits = total - weights[Level], distance = Math.Log(exits / UsualShape);
        double value = -distance * distance / (2 * ShapeVariance);
        for (int j = 0; j < N; j++)
        {
            value += Prior[j] * Math.Log(weights[j] / total);
            slopes[j] = Prior[j] - (RowMath.Sum(Prior) * weights[j] / total) - (j == Level ? 0 : distance / ShapeVariance * weights[j] / exits);
        }

        return value;
    }

    /// <summary>The log posterior, and its slopes in the logarithms of the weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Objective(ReadOnlySpan<double> weights, Span<double> slopes)
    {
        int n = N, used = 0;
        double value = LogPrior(weights, slopes), total = RowMath.Sum(weights);
        for (int at = row * n, stride = shape.TransitionSize; at < own.Length; at += stride)
        {
            if (RowMath.Sum(own.AsSpan(at, n)) > 0)
            {
                value += Term(weights, total, own.AsSpan(at, n), slopes, 1);
                used++;
            }
        }

        return value + Term(weights, total, stackalloc double[n], slopes, -used);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Term(ReadOnlySpan<double> weights, double total, ReadOnlySpan<double> counts, Span<double> slopes, int times)
    {
        (double all, double allSlope) = Dirichlet.Gamma(total + RowMath.Sum(counts));
        for (int j = 0; j < weights.Length; j++)
        {
            (double log, double slope) = Dirichlet.Gamma(weights[j] + counts[j]);
            all -= log;
            slopes[j] += times * weights[j] * (slope - allSlope);
        }

        return -times * all;
    }
}
