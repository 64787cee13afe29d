using VbDcmm.Ensemble.Model;
using VbDcmm.Ensemble.Search;
using VbDcmm.Markov;
using VbDcmm.Numerics;

namespace VbDcmm.Ensemble;

/// <summary>The chances that an ensemble's rates are reported from, and each state's scatter between molecules.</summary>
internal static class KineticsEstimate
{
    // The firm prior on switching guards the choice of states, but would slow every switch rate; rates get this share of it.
    private const double LooseStay = 0.02, LooseSwitch = 0.5;

    /// <param name="fitter">For the last fit.</param>
    /// <param name="chosen">The model.</param>
    /// <param name="order">Its states, in the order of their numbers.</param>
    public static (EnsembleKinetics Kinetics, double[] Spreads) Of(ModelFitter fitter, Candidate chosen, int[] order)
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
                double steps = RowMath.Sum(shape.TransitionRow(counts, old, i));
                double independent = shape.PerTrace ? new Population(shape, fit.Pass.Own, row).EffectiveSteps(fit.Estimate.Weights) : steps;
                result.Shares[(x * n) + i] = steps / RowMath.Sum(counts.AsSpan(shape.TransitionStart));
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

        return (result, [.. order.Select(state => shape.PerTrace ? Spread(fit, state, inflation) : 0)]);
    }

    /// <summary>The standard deviation of ln(rate): the root mean square over levels, each weighed by its transitions.</summary>
    private static double Spread(Ascent fit, int state, double[] inflation)
    {
        ChainShape shape = fit.Estimate.Shape;
        double sum = 0, events = 1e-9;
        for (int level = 0, n = shape.N; level < n; level++)
        {
            int row = (state * n) + level;
            double[] counts = shape.TransitionRow(fit.Pass.Counts, state, level).ToArray();
            double[] own = [.. fit.Pass.Own.Chunk(shape.TransitionSize).Select(trace => trace.Skip(row * n).Take(n).Sum() - trace[(row * n) + level] + 1e-9)];
            double exits = own.Sum(), usual = Math.Max(10, own.Sum(count => count * count) / exits);
            double doubt = Math.Sqrt(Math.Clamp(Enumerable.Range(0, n).Sum(to => to == level ? 0 : counts[to] * shape.TransitionRow(inflation, state, level)[to]) / exits, 1, 2));

            // The variational fit takes each trace's expected counts for observed ones, which scatter less. This undoes that to first
            // order, with only the root of the inflation: in simulations the whole of it, which includes trade-offs between states, overshoots.
            double fitted = usual * Math.Pow(new Population(shape, fit.Estimate.Own, row).Spread(fit.Estimate.Weights), 2);
            double variance = ((Math.Pow(fitted + doubt, 2) / (1 + fitted)) - doubt) / usual;

            // Chances per frame saturate, so they scatter less than rates do.
            double chance = Math.Clamp(exits / counts.Sum(), 1e-6, 0.5), stretch = chance / (chance - 1) / Math.Log(1 - chance);
            (sum, events) = (sum + (exits * variance * stretch * stretch), events + exits);
        }

        return Math.Sqrt(sum / events);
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
