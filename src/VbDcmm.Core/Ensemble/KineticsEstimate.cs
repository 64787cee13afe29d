using VbDcmm.Ensemble.Model;
using VbDcmm.Ensemble.Search;
using VbDcmm.Markov;

namespace VbDcmm.Ensemble;

/// <summary>The chances that an ensemble's rates are reported from.</summary>
internal static class KineticsEstimate
{
    // The firm prior on switching guards the choice of states, but would slow every switch rate; rates get this share of it.
    private const double LooseStay = 0.02, LooseSwitch = 0.5;

    /// <param name="fitter">For the last fit.</param>
    /// <param name="chosen">The model.</param>
    /// <param name="order">Its states, in the order of their numbers.</param>
    public static EnsembleKinetics Of(ModelFitter fitter, Candidate chosen, int[] order)
    {
        Ascent fit = Loosened(fitter, chosen);
        ChainShape shape = fit.Estimate.Shape;
        int k = shape.K, n = shape.N;
        double[] counts = fit.Pass.Counts, means = fit.Estimate.MeanTransitions, inflation = RateDoubt.Inflation(fitter.Sweeper, fit);
        var result = new EnsembleKinetics(new double[k * n * n], new double[n * k * k], new double[k * n * n], new double[n * k * k], new double[k * n]);
        for (int x = 0; x < k; x++)
        {
            for (int i = 0; i < n; i++)
            {
                int old = order[x], row = (old * n) + i;
                double steps = Dirichlet.Sum(shape.TransitionRow(counts, old, i));
                double independent = shape.PerTrace ? new Population(shape, fit.Pass.Own, row).EffectiveSteps(fit.Estimate.Weights) : steps;
                result.Shares[(x * n) + i] = steps / Dirichlet.Sum(counts.AsSpan(shape.TransitionStart));
                for (int j = 0; j < n; j++)
                {
                    result.Transitions[(((x * n) + i) * n) + j] = means[(row * n) + j];
                    result.TransitionWeights[(((x * n) + i) * n) + j] = steps < 1 ? 0 : 1 / ((1 / independent) + ((shape.TransitionRow(inflation, old, i)[j] - 1) / steps));
                }

                double[] seen = shape.SwitchCounts(counts, i, old), weights = [.. seen.Zip(shape.SwitchPrior(old), (a, b) => a + b)];
                for (int y = 0; y < k; y++)
                {
                    result.Switches[(((i * k) + x) * k) + y] = shape.Switching != SwitchingModel.None ? weights[order[y]] / weights.Sum() : x == y ? 1 : 0;
                    result.SwitchWeights[(((i * k) + x) * k) + y] = seen.Sum() < 1 ? 0 : seen.Sum() / shape.SwitchRow(inflation, i, old)[order[y]];
                }
            }
        }

        return result;
    }

    private static Ascent Loosened(ModelFitter fitter, Candidate chosen)
    {
        ChainShape shape = chosen.Shape;
        var prior = new ChainTable(shape.K, shape.N, [.. shape.Prior.Values]);
        for (int x = 0; x < shape.K; x++)
        {
            for (int y = 0; y < shape.K; y++)
            {
                prior.SwitchRow(x)[y] *= x == y ? LooseStay : LooseSwitch;
            }
        }

        // A state whose switches multiply without the prior was only held together by it.
        Ascent loose = fitter.Climb(chosen.Fit.Estimate.As(shape with { Prior = prior }), false);
        bool holds = Enumerable.Range(0, shape.K).All(x => shape.ExitCount(loose.Pass.Counts, x) < (3 * shape.ExitCount(chosen.Fit.Pass.Counts, x)) + 1);
        return holds && loose.StateDoubt is null ? loose : chosen.Fit;
    }
}
