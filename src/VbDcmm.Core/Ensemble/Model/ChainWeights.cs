using System.Runtime.CompilerServices;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;

namespace VbDcmm.Ensemble.Model;

/// <summary>The weights that a pass runs with, and what their posteriors cost the bound.</summary>
/// <param name="Shape">The chain.</param>
/// <param name="Common">In the shape's layout.</param>
/// <param name="Own">Each trace's transitions, in place of the common ones; or empty.</param>
/// <param name="Returns">See <see cref="ReturnsOf"/>.</param>
/// <param name="Divergence">The whole cost.</param>
/// <param name="OwnDivergences">Each trace's part of it; or empty.</param>
internal sealed record ChainWeights(ChainShape Shape, double[] Common, double[] Own, double[] Returns, double Divergence, double[] OwnDivergences)
{
    /// <summary>The least weight. With none, a state that the past rules out would be lost to a future that demands it.</summary>
    public const double Floor = 1e-20;

    public ReadOnlySpan<double> Transitions(int trace) =>
        Own.Length > 0 ? Own.AsSpan(trace * Shape.TransitionSize, Shape.TransitionSize) : Common.AsSpan(Shape.TransitionStart);

    /// <summary>
    /// [state, i, j]: of the averaged frames that start and end on level i, the share that visit j in between; on the diagonal,
    /// the share that stay. It follows from the rates, so no state can be bought to explain such frames.
    /// </summary>
    public static double[] ReturnsOf(Estimate estimate)
    {
        int n = estimate.Shape.N;
        return
        [
            .. estimate.MeanTransitions.Chunk(n * n).SelectMany(chances =>
            {
                double[] rates = estimate.Noise.Averaged ? Generator.Of(chances, n) ?? [.. chances.Select(chance => 3 * chance)] : new double[n * n];
                double Odds(int i, int j) => i == j ? 1 : Math.Min(1, rates[(i * n) + j] * rates[(j * n) + i] / 2);
                return Enumerable.Range(0, n * n).Select(cell => Odds(cell / n, cell % n) / Enumerable.Range(0, n).Sum(j => Odds(cell / n, j)));
            }),
        ];
    }

    public static ChainWeights Of(Estimate estimate, double[] returns)
    {
        ChainShape shape = estimate.Shape;
        int k = shape.K, n = shape.N;
        double[] common = new double[shape.Size], counts = estimate.Counts, first = [.. Enumerable.Repeat(shape.Prior.Initial[0] / n, k * n)];
        double divergence = Weigh(first, counts.AsSpan(0, k * n), common);
        for (int state = 0; state < k; state++)
        {
            for (int level = 0; level < n; level++)
            {
                Span<double> switches = shape.SwitchRow(common, level, state);
                if (shape.Switching == SwitchingModel.None)
                {
                    switches[state] = 1;
                }
                else if (shape.Switching == SwitchingModel.ByLevel || level == 0)
                {
                    divergence += Weigh(shape.SwitchPrior(state), shape.SwitchCounts(counts, level, state), switches);
                }
                else
                {
                    shape.SwitchRow(common, 0, state).CopyTo(switches);
                }

                divergence += shape.PerTrace
                    ? -new Population(shape, estimate.Own, (state * n) + level).LogPrior(estimate.Weights)
                    : Weigh(shape.Prior.TransitionRow(state, level), shape.TransitionRow(counts, state, level), shape.TransitionRow(common, state, level));
            }
        }

        double[] own = new double[estimate.Own.Length], costs = new double[own.Length / shape.TransitionSize];
        WeighOwn(estimate, own, costs);
        return new(shape, common, own, returns, divergence + costs.Sum(), costs);
    }

    private static double Weigh(ReadOnlySpan<double> prior, ReadOnlySpan<double> counts, Span<double> weights) =>
        Dirichlet.Weigh(prior, counts, weights) + Dirichlet.LogBeta(prior);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WeighOwn(Estimate estimate, double[] own, double[] costs)
    {
        int n = estimate.Shape.N, size = estimate.Weights.Length;
        Span<double> none = stackalloc double[n], unseen = stackalloc double[n];
        for (int cell = 0; cell < size; cell += n)
        {
            ReadOnlySpan<double> prior = estimate.Weights.AsSpan(cell, n);
            double logBeta = -Dirichlet.Weigh(prior, none, unseen);
            for (int trace = 0; trace < costs.Length; trace++)
            {
                Span<double> counts = estimate.Own.AsSpan((trace * size) + cell, n), weights = own.AsSpan((trace * size) + cell, n);
                unseen.CopyTo(weights);
                costs[trace] += RowMath.Sum(counts) > 0 ? Dirichlet.Weigh(prior, counts, weights) + logBeta : 0;
            }
        }
    }
}
