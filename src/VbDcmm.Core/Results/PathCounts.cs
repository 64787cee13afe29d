using VbDcmm.Markov;

namespace VbDcmm.Results;

/// <summary>What happens on a decoded trace. Indices count from 0.</summary>
internal sealed class PathCounts
{
    /// <param name="levels">The level path, from 1; 0 where missing.</param>
    /// <param name="states">The state path, likewise. A frame's state governs the step that leaves it.</param>
    /// <param name="stateCount">K.</param>
    /// <param name="levelCount">N.</param>
    public PathCounts(ReadOnlySpan<byte> levels, ReadOnlySpan<byte> states, int stateCount, int levelCount)
    {
        Steps = new(stateCount, levelCount);
        StateFrames = new int[stateCount];
        LevelFrames = new int[levelCount];
        LevelSteps = new int[levelCount];
        int last = -1;
        for (int t = 0; t < levels.Length; t++)
        {
            int level = levels[t] - 1, state = states[t] - 1;
            if (level < 0 || state < 0)
            {
                continue;
            }

            LevelFrames[level]++;
            StateFrames[state]++;

            // States outlast gaps, so a switch counts across one. A transition does not.
            if (last >= 0)
            {
                Steps.SwitchRow(last)[state]++;
            }

            last = state;
            if (t + 1 < levels.Length && levels[t + 1] != 0)
            {
                Steps.TransitionRow(state, level)[levels[t + 1] - 1]++;
                LevelSteps[level]++;
            }
        }
    }

    /// <summary>The count of each switch and transition, stays included.</summary>
    public ChainTable Steps { get; }

    public int[] StateFrames { get; }

    public int[] LevelFrames { get; }

    /// <summary>The steps that start on each level: none for one seen only in the last frame or just before gaps.</summary>
    public int[] LevelSteps { get; }

    /// <summary>The indices whose count is above zero.</summary>
    public static int[] Occupied(int[] counts) => [.. Enumerable.Range(0, counts.Length).Where(index => counts[index] > 0)];
}
