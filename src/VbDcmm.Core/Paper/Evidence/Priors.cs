using VbDcmm.Markov;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Paper.Evidence;

internal static class Priors
{
    /// <summary>The Dirichlet prior of a K-state model, given the N x N counts of the path's steps.</summary>
    public static ChainTable For(int stateCount, int levelCount, ReadOnlySpan<int> stepCounts, EvidenceSettings settings)
    {
        var prior = new ChainTable(stateCount, levelCount);
        prior.Initial.Fill(settings.InitialPrior);
        for (int level = 0; level < levelCount; level++)
        {
            Span<double> row = prior.TransitionRow(0, level);
            double exits = 0;
            for (int to = 0; to < levelCount; to++)
            {
                row[to] = Math.Max(stepCounts[(level * levelCount) + to], 1);
                exits += to == level ? 0 : row[to];
            }

            // The mean exit count, not the least: a transition that never happens would make the prior as heavy as the data.
            double divisor = levelCount == 1 ? row[level] : Math.Min(row[level], exits / (levelCount - 1));
            foreach (ref double value in row)
            {
                value = Math.Max(Math.Max(value / divisor, 0.1) * settings.TransitionPrior, 0.01);
            }

            row[level] = settings.DwellPrior ?? row[level];
        }

        for (int state = 0; state < stateCount; state++)
        {
            prior.SwitchRow(state).Fill(settings.SwitchPrior);
            prior.SwitchRow(state)[state] = settings.StayPrior;
            prior.Transitions(0).CopyTo(prior.Transitions(state));
        }

        return prior;
    }
}
