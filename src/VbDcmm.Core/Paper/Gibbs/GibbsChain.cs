using MathNet.Numerics.Distributions;
using VbDcmm.Markov;
using VbDcmm.Numerics;

namespace VbDcmm.Paper.Gibbs;

/// <summary>A Gibbs sampler for the double chain model: it draws the state path given the probabilities, then each row given the path.</summary>
internal sealed class GibbsChain
{
    // A light prior can draw an exact zero, which would leave a step with no state that can take it.
    private const double LeastProbability = 1e-30;

    private readonly ChainTable prior, referenceLogs;
    private readonly SeededRandom random;
    private readonly PathSampler sampler;
    private ChainTable current;

    /// <param name="path">The level path.</param>
    /// <param name="prior">The same for every state.</param>
    /// <param name="reference">The variational posterior. The chain starts at a draw from it, and keeps its numbering of the states.</param>
    /// <param name="random">The chain's own.</param>
    public GibbsChain(PackedPath path, ChainTable prior, ChainTable reference, SeededRandom random)
    {
        this.prior = prior;
        this.random = random;
        referenceLogs = reference.LogWeights();
        sampler = new(path, prior.StateCount, random);
        Counts = new(prior.StateCount, prior.LevelCount);
        current = Draw(new(prior.StateCount, prior.LevelCount, [.. reference.Values]));
    }

    /// <summary>The counts of the last path drawn.</summary>
    public ChainTable Counts { get; private set; }

    /// <summary>One sweep. Returns the new probabilities.</summary>
    public ChainTable Next()
    {
        sampler.Draw(current, Counts);
        Relabel();
        return current = Draw(prior.Plus(Counts.Values));
    }

    /// <summary>Turns Dirichlet weights into a draw from them, in place.</summary>
    private ChainTable Draw(ChainTable weights)
    {
        for (int r = 0; r < weights.RowCount; r++)
        {
            double sum = 0;
            foreach (ref double value in weights.Row(r))
            {
                sum += value = Math.Max(Gamma.Sample(random, value, 1), double.Epsilon);
            }

            foreach (ref double value in weights.Row(r))
            {
                value = Math.Max(value / sum, LeastProbability);
            }
        }

        return weights;
    }

    /// <summary>
    /// The posterior is the same under any numbering of the states, so the chain may trade two of them. Gives the path's
    /// states the numbers under which the reference explains their transitions best.
    /// </summary>
    private void Relabel()
    {
        int k = prior.StateCount, all = (1 << k) - 1;
        Span<double> scores = stackalloc double[k * k], best = stackalloc double[all + 1];
        Span<int> taker = stackalloc int[all + 1], order = stackalloc int[k];
        for (int pair = 0; pair < scores.Length; pair++)
        {
            Span<double> logs = referenceLogs.Transitions(pair / k), steps = Counts.Transitions(pair % k);
            for (int cell = 0; cell < steps.Length; cell++)
            {
                scores[pair] += steps[cell] * logs[cell];
            }
        }

        // best[set] is the top score when that set of drawn states takes the lowest numbers; taker[set] has the last of them.
        for (int set = 1; set <= all; set++)
        {
            best[set] = double.NegativeInfinity;
            for (int state = 0, number = int.PopCount(set) - 1; state < k; state++)
            {
                if (((set >> state) & 1) != 0 && best[set ^ (1 << state)] + scores[(number * k) + state] is var score && score >= best[set])
                {
                    (best[set], taker[set]) = (score, state);
                }
            }
        }

        bool moved = false;
        for (int number = k - 1, set = all; number >= 0; set ^= 1 << order[number--])
        {
            order[number] = taker[set];
            moved |= order[number] != number;
        }

        Counts = moved ? Counts.Reordered(order) : Counts;
    }
}
