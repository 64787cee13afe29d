using VbDcmm.Markov;

namespace VbDcmm.Results;

/// <summary>What a state path and a table of probabilities say about the states. Levels that a trace never visits stay out.</summary>
internal static class StateMetrics
{
    public static bool[] LevelsSeen(ReadOnlySpan<byte> levels, int levelCount)
    {
        bool[] seen = new bool[levelCount];
        for (int level = 0; level < levelCount; level++)
        {
            seen[level] = levels.Contains((byte)(level + 1));
        }

        return seen;
    }

    /// <summary>The states by rising mean log exit probability, with the unvisited ones last.</summary>
    public static int[] SlowestFirst(ChainTable probabilities, bool[] visited, bool[] levelsSeen)
    {
        double[] speeds = new double[visited.Length];
        int[] order = new int[visited.Length];
        for (int state = 0; state < order.Length; state++)
        {
            order[state] = state;
            speeds[state] = visited[state] ? 0 : 1e6;
            for (int level = 0; level < levelsSeen.Length; level++)
            {
                speeds[state] += levelsSeen[level] ? Math.Log(Math.Max(1 - probabilities.TransitionRow(state, level)[level], 1e-300)) : 0;
            }
        }

        Array.Sort(speeds, order);
        return order;
    }

    /// <summary>DConf and DInt over the first <paramref name="stateCount"/> states; null with one state or one level.</summary>
    public static (double? DConf, double? DInt) Separation(ChainTable probabilities, int stateCount, bool[] levelsSeen)
    {
        int n = levelsSeen.Length, seen = levelsSeen.AsSpan().Count(true);
        if (stateCount < 2 || seen < 2)
        {
            return (null, null);
        }

        double conf = 0, inner = 0;
        for (int state = 0; state < stateCount; state++)
        {
            double switching = 0;
            for (int other = 0; other < stateCount; other++)
            {
                switching += other == state ? 0 : probabilities.SwitchRow(state)[other];
            }

            for (int cell = 0; cell < n * n; cell++)
            {
                if (cell / n != cell % n && levelsSeen[cell / n] && levelsSeen[cell % n])
                {
                    double rate = probabilities.Transitions(state)[cell];
                    inner += Math.Abs(Math.Log2(rate / switching));
                    for (int other = 0; other < state; other++)
                    {
                        conf += Math.Abs(Math.Log2(rate / probabilities.Transitions(other)[cell]));
                    }
                }
            }
        }

        int terms = stateCount * seen * (seen - 1);
        return (2 * conf / (terms * (stateCount - 1)), inner / terms);
    }

    /// <summary>Changes of state. One that falls inside a gap counts: the states on its two sides differ.</summary>
    public static int SwitchCount(ReadOnlySpan<byte> states)
    {
        int switches = 0;
        for (int t = 0, last = 0; t < states.Length; t += PathRuns.LengthAt(states, t))
        {
            switches += states[t] != 0 && last != 0 && states[t] != last ? 1 : 0;
            last = states[t] == 0 ? last : states[t];
        }

        return switches;
    }

    /// <summary>The share of the frames that are present in each of the states 1 to <paramref name="stateCount"/>.</summary>
    public static double[] Occupancy(ReadOnlySpan<byte> states, int stateCount)
    {
        double present = states.Length - states.Count((byte)0);
        double[] shares = new double[stateCount];
        for (int state = 0; state < stateCount; state++)
        {
            shares[state] = states.Count((byte)(state + 1)) / present;
        }

        return shares;
    }
}
