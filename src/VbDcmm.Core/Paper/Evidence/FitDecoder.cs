using MathNet.Numerics;
using VbDcmm.Markov;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Paper.Evidence;

/// <summary>Turns an optimum into a fit: decodes its states, numbers them from the slowest, and measures them.</summary>
internal static class FitDecoder
{
    public static DcmmFit Decode(FilteredTrace filtered, PackedPath path, ChainTable prior, Optimum optimum, EvidenceSettings settings)
    {
        int k = prior.StateCount;
        ReadOnlySpan<byte> levels = filtered.LevelPath.Span;
        ChainTable posterior = prior.Plus(optimum.Counts);
        byte[] states = new byte[levels.Length];
        if (k > 1)
        {
            PackedViterbi.Decode(path, posterior.LogWeights(), states);
            states[^1] = states[^2];
        }

        bool[] visited = Visited(states, levels, k);
        int stateCount = visited.AsSpan().Count(true);
        if (settings.Decoder == StateDecoder.Posterior && stateCount > 1)
        {
            states = MostProbable(StatePosterior.Compute(levels, posterior.Weights()), states, levels, visited);
        }

        bool[] seen = StateMetrics.LevelsSeen(levels, prior.LevelCount);
        int[] order = StateMetrics.SlowestFirst(posterior.Normalized(), visited, seen);
        Renumber(states, order, levels);
        posterior = posterior.Reordered(order);
        (double? dConf, double? dInt) = StateMetrics.Separation(posterior.Normalized(), stateCount, seen);
        double f = optimum.Bound + SpecialFunctions.FactorialLn(k);
        return new(filtered, prior, posterior, new(states))
        {
            Settings = settings,
            StateCount = stateCount,
            Bound = optimum.Bound,
            F = f,
            Evidence = f - SpecialFunctions.FactorialLn(k - stateCount),
            SwitchCount = StateMetrics.SwitchCount(states),
            Occupancy = new(StateMetrics.Occupancy(states, stateCount)),
            DConf = dConf,
            DInt = dInt,
            Overlap = filtered.Trace.TrueStatePath is { } truth ? Overlap.Of(states, truth.Span) : null,
            StopReason = optimum.StopReason,
            Warnings = optimum.StopReason == StopReason.Converged
                ? ValueList<string>.Empty
                : new([FormattableString.Invariant($"The fit for K = {k} stopped at the cap of {settings.MaxIterations} passes. Raise -MaxIterations.")]),
        };
    }

    /// <summary>A state that is only decoded inside a gap was never seen.</summary>
    private static bool[] Visited(ReadOnlySpan<byte> states, ReadOnlySpan<byte> levels, int stateCount)
    {
        bool[] visited = new bool[stateCount];
        for (int t = 0, length; t < states.Length; t += length)
        {
            length = PathRuns.LengthAt(states, t);
            visited[states[t]] |= levels.Slice(t, length).ContainsAnyExcept((byte)0);
        }

        return visited;
    }

    /// <summary>Each step's most probable state among those on the Viterbi path, so that the decoder never changes the count of states.</summary>
    private static byte[] MostProbable(float[] probabilities, byte[] viterbi, ReadOnlySpan<byte> levels, bool[] visited)
    {
        int k = visited.Length;
        byte[] states = [.. viterbi];
        for (int t = 0; t < states.Length - 1; t++)
        {
            for (byte j = 0; j < k; j++)
            {
                states[t] = visited[j] && probabilities[(t * k) + j] > probabilities[(t * k) + states[t]] ? j : states[t];
            }
        }

        states[^1] = states[^2];
        return Visited(states, levels, k).AsSpan().SequenceEqual(visited) ? states : viterbi;
    }

    private static void Renumber(Span<byte> states, int[] order, ReadOnlySpan<byte> levels)
    {
        for (int t = 0, length; t < states.Length; t += length)
        {
            length = PathRuns.LengthAt(states, t);
            states.Slice(t, length).Fill((byte)(Array.IndexOf(order, states[t]) + 1));
        }

        for (int t = 0, skip; (skip = levels[t..].IndexOf((byte)0)) >= 0; t++)
        {
            states[t += skip] = 0;
        }
    }
}
