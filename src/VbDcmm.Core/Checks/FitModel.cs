using VbDcmm.Evidence;
using VbDcmm.Filtering;
using VbDcmm.Kinetics;
using VbDcmm.Markov;
using VbDcmm.Simulation;

namespace VbDcmm.Checks;

/// <summary>Turns a fit into a model to simulate: <c>new Simulator(FitModel.Of(fit)).Simulate(frames, seed, index)</c>.</summary>
public static class FitModel
{
    /// <summary>
    /// The fit's posterior mean, with its trace's levels, widths, length and frame time. Levels and states keep their
    /// numbers, but those that the trace does not visit are never entered.
    /// </summary>
    public static TraceModel Of(DcmmFit fit)
    {
        FilteredTrace filtered = fit.Filtered;
        PathCounts counts = FitRates.Count(fit);
        int stateCount = PathCounts.Occupied(counts.StateFrames)[^1] + 1;
        ChainTable table = fit.Posterior.Normalized().Reordered([.. Enumerable.Range(0, stateCount)]);
        for (int state = 0; state < stateCount; state++)
        {
            Close(table.SwitchRow(state), state, counts.StateFrames);
            for (int level = 0; level < table.LevelCount; level++)
            {
                Close(table.TransitionRow(state, level), level, counts.LevelFrames);
            }
        }

        return new([.. filtered.Levels], [.. filtered.Widths], ChainLaw.FromProbabilities(table))
        {
            Name = fit.Name,
            FrameCount = filtered.Trace.FrameCount,
            FrameTime = filtered.Trace.FrameTime,
        };
    }

    /// <summary>Shuts the ways into what was not visited, and empties it at once, so that the equilibrium has none of it.</summary>
    private static void Close(Span<double> row, int from, int[] frames)
    {
        for (int to = 0; to < row.Length; to++)
        {
            row[to] = frames[to] == 0 ? 0 : frames[from] == 0 ? 1.0 / row.Length : row[to];
        }
    }
}
