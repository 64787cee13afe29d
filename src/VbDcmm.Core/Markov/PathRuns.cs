namespace VbDcmm.Markov;

/// <summary>A path as runs of one value, which is how the kernels read it.</summary>
internal static class PathRuns
{
    /// <summary>The number of entries from <paramref name="start"/> on that equal the one there.</summary>
    public static int LengthAt(ReadOnlySpan<byte> path, int start)
    {
        int length = path[start..].IndexOfAnyExcept(path[start]);
        return length < 0 ? path.Length - start : length;
    }

    /// <summary>
    /// The steps of a level path (levels from 1, 0 for missing), as runs. A step's cell is from * N + to, with levels
    /// from 0; a step that touches a missing frame has cell N * N.
    /// </summary>
    public static List<(int Cell, int Length)> Steps(ReadOnlySpan<byte> levels, int levelCount)
    {
        var runs = new List<(int, int)>(64);
        int gap = levelCount * levelCount;
        for (int t = 0; t < levels.Length;)
        {
            int from = levels[t], length = LengthAt(levels, t);
            if (length > 1)
            {
                runs.Add((from == 0 ? gap : (from - 1) * (levelCount + 1), length - 1));
            }

            t += length;
            if (t < levels.Length)
            {
                runs.Add((from == 0 || levels[t] == 0 ? gap : ((from - 1) * levelCount) + levels[t] - 1, 1));
            }
        }

        return runs;
    }
}
