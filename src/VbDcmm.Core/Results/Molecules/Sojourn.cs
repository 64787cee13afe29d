namespace VbDcmm.Results.Molecules;

/// <summary>A stay on one level in one state. Both count from 1, and are 0 while the molecule is not seen.</summary>
/// <param name="Level">The level.</param>
/// <param name="State">The state.</param>
/// <param name="Duration">In the unit of the rates.</param>
internal readonly record struct Sojourn(byte Level, byte State, double Duration)
{
    /// <summary>The stays of a path of steps, such as frames or photons.</summary>
    /// <param name="levels">Each step's level.</param>
    /// <param name="states">Each step's state.</param>
    /// <param name="timeAt">When a step begins. It is also asked for the step after the last.</param>
    public static List<Sojourn> Runs(ReadOnlySpan<byte> levels, ReadOnlySpan<byte> states, Func<int, double> timeAt)
    {
        List<Sojourn> runs = [];
        for (int start = 0, end = 1; end <= levels.Length; end++)
        {
            if (end == levels.Length || levels[end] != levels[start] || states[end] != states[start])
            {
                runs.Add(new(levels[start], states[start], timeAt(end) - timeAt(start)));
                start = end;
            }
        }

        return runs;
    }
}
