using VbDcmm.Fitting;
using VbDcmm.Markov;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;

namespace VbDcmm.Paper.Gibbs;

/// <summary>Turns a fit into a model to simulate: <c>new Simulator(FitModel.Of(fit)).Simulate(frames, seed, index)</c>.</summary>
internal static class FitModel
{
    // Any chance will do for leaving what was never visited; a small one keeps the matrix's logarithm real.
    private const double Escape = 0.01;

    /// <summary>
    /// The fit's posterior mean, with its trace's levels, widths, length and frame time. Levels and states keep their
    /// numbers, but those that the trace does not visit are never entered.
    /// </summary>
    /// <param name="fit">What to simulate.</param>
    /// <param name="exposure">Null for the exposure that the filter assumed.</param>
    public static TraceModel Of(DcmmFit fit, FrameExposure? exposure = null)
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

        var law = ChainLaw.FromProbabilities(table);
        exposure ??= filtered.Exposure == Exposure.Averaged ? FrameExposure.Averaged : FrameExposure.Instant;
        return new([.. filtered.Levels], [.. filtered.Widths], exposure == FrameExposure.Averaged ? InContinuousTime(law, filtered.Trace.FrameTime ?? 1) : law)
        {
            Name = fit.Name,
            FrameCount = filtered.Trace.FrameCount,
            FrameTime = filtered.Trace.FrameTime,
            Exposure = exposure.Value,
        };
    }

    /// <summary>Shuts the ways into what was not visited, and lets it drain, so that the equilibrium has none of it.</summary>
    private static void Close(Span<double> row, int from, int[] frames)
    {
        double exits = 0;
        for (int to = 0; to < row.Length; to++)
        {
            exits += row[to] = to == from || frames[to] == 0 ? 0 : frames[from] == 0 ? Escape : row[to];
        }

        row[from] = 1 - exits;
    }

    /// <summary>Averaged frames show what happens between their edges, so they need the rate constants, where those exist.</summary>
    private static ChainLaw InContinuousTime(ChainLaw law, double frameTime)
    {
        double[][] transitions = Rates(law.Transitions, law.LevelCount), switches = Rates(law.Switches, law.StateCount);
        return transitions.Length == law.StateCount && switches.Length == law.LevelCount ? new(transitions, switches, PerFrame: false) : law;

        double[][] Rates(double[][] matrices, int size) =>
            [.. matrices.Select(matrix => Generator.Of(matrix, size)).OfType<double[]>().Select(rates => Array.ConvertAll(rates, rate => rate / frameTime))];
    }
}
