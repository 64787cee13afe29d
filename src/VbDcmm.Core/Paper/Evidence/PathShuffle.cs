using System.Runtime.CompilerServices;
using VbDcmm.Numerics;

namespace VbDcmm.Paper.Evidence;

/// <summary>
/// Draws level paths that have a trace's own count of each kind of step. Under a Markov chain all such paths are equally likely,
/// whatever its rates, so no fitted rate enters a test against them (Besag and Mondal, 2013).
/// </summary>
internal static class PathShuffle
{
    /// <summary>Joins the frames of each state end to end, shuffles them, and deals them back. Missing frames, of state 0, stay missing.</summary>
    public static byte[] WithinStates(ReadOnlySpan<byte> levels, ReadOnlySpan<byte> states, int levelCount, SeededRandom random)
    {
        byte[] shuffled = new byte[levels.Length], joined = new byte[levels.Length];
        for (byte state = 1; states.ContainsAnyInRange(state, byte.MaxValue); state++)
        {
            int length = 0;
            for (int t = 0; t < levels.Length; t++)
            {
                joined[length] = levels[t];
                length += states[t] == state ? 1 : 0;
            }

            Shuffle(joined.AsSpan(0, length), levelCount, random);
            for (int t = 0, next = 0; next < length; t++)
            {
                shuffled[t] = states[t] == state ? joined[next++] : shuffled[t];
            }
        }

        return shuffled;
    }

    /// <summary>
    /// A uniform Euler path (Kandel, Matias, Unger and Winkler, 1996): each level keeps one exit for last, and takes its other steps in any order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Shuffle(Span<byte> path, int levelCount, SeededRandom random)
    {
        if (path.Length < 3)
        {
            return;
        }

        int size = levelCount + 1;
        int[] steps = new int[size * size], left = new int[size];
        for (int t = 1; t < path.Length; t++)
        {
            steps[(path[t - 1] * size) + path[t]]++;
            left[path[t - 1]]++;
        }

        int[] lastExits = LastExits(steps, size, end: path[^1], random);
        for (int level = 1; level < size; level++)
        {
            int kept = lastExits[level] > 0 ? 1 : 0;
            steps[(level * size) + lastExits[level]] -= kept;
            left[level] -= kept;
        }

        for (int t = 1, level = path[0]; t < path.Length; t++)
        {
            if (left[level] == 0)
            {
                level = lastExits[level];
            }
            else
            {
                Span<int> row = steps.AsSpan(level * size, size);
                int ticket = random.Next(left[level]--);
                level = ticket < row[level] ? level : Exit(row, level, ticket - row[level]);
                row[level]--;
            }

            path[t] = (byte)level;
        }
    }

    /// <summary>A uniform tree of exits that leads from every level to the last one, by Wilson's loop-erased walks. 0 stands for no exit.</summary>
    private static int[] LastExits(int[] steps, int size, int end, SeededRandom random)
    {
        int[] exitCounts = [.. steps.Chunk(size).Select((row, level) => row.Sum() - row[level])];
        int[] lastExits = new int[size];
        bool[] inTree = [.. exitCounts.Select((count, level) => count == 0 || level == end)];
        for (int start = 1; start < size; start++)
        {
            for (int level = start; !inTree[level]; level = lastExits[level])
            {
                lastExits[level] = Exit(steps.AsSpan(level * size, size), level, random.Next(exitCounts[level]));
            }

            for (int level = start; !inTree[level]; level = lastExits[level])
            {
                inTree[level] = true;
            }
        }

        return lastExits;
    }

    /// <summary>Where the exit with this number leads, among those that a row counts.</summary>
    private static int Exit(ReadOnlySpan<int> row, int from, int ticket)
    {
        int to = 0;
        while ((ticket -= to == from ? 0 : row[to]) >= 0)
        {
            to++;
        }

        return to;
    }
}
