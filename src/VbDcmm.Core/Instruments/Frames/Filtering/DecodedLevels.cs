using System.Runtime.CompilerServices;

namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>A fit and its path as the user sees them: levels numbered from 1 by rising mean, in the signal's own units.</summary>
/// <param name="Means">Rising.</param>
/// <param name="Widths">Each level's standard deviation.</param>
/// <param name="Path">0 where a frame is missing.</param>
/// <param name="Held">The levels that do not suit their expected mean: they ended on its border, or share it with another.</param>
internal sealed record DecodedLevels(double[] Means, double[] Widths, byte[] Path, int[] Held)
{
    /// <summary>Numbers the levels that a path visits.</summary>
    /// <param name="path">The fit's levels, from 1. Is overwritten.</param>
    /// <param name="means">In the fit's order.</param>
    /// <param name="widths">The same.</param>
    /// <param name="expected">Rising means. All of them are kept; without them, only the levels on the path are.</param>
    /// <param name="placeOf">The expected mean that each of the fit's levels stands for; by default the nearest.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static DecodedLevels Of(byte[] path, double[] means, double[] widths, double[]? expected, int[]? placeOf = null)
    {
        int[] frames = [.. means.Select((_, level) => path.AsSpan().Count((byte)(level + 1)))];
        int[] visited = [.. Enumerable.Range(0, means.Length).Where(level => frames[level] > 0).OrderBy(level => means[level]).DefaultIfEmpty()];
        int Place(int level) => expected is null
            ? Array.IndexOf(visited, level)
            : placeOf?[level] ?? Enumerable.Range(0, expected.Length).MinBy(place => Math.Abs(expected[place] - means[level]));

        double[] newMeans = expected is null ? new double[visited.Length] : [.. expected];
        double[] newWidths = Array.ConvertAll(newMeans, _ => widths[visited[0]]);
        byte[] numbers = new byte[means.Length + 1];
        List<int> shared = [];
        foreach (IGrouping<int, int> place in visited.GroupBy(Place))
        {
            int commonest = place.MaxBy(level => frames[level]);
            (newMeans[place.Key], newWidths[place.Key]) = (means[commonest], widths[commonest]);
            shared.AddRange(place.Skip(1).Select(_ => place.Key + 1));
            foreach (int level in place)
            {
                numbers[level + 1] = (byte)(place.Key + 1);
            }
        }

        for (int t = 0; t < path.Length; t++)
        {
            path[t] = numbers[path[t]];
        }

        return new(newMeans, newWidths, path, [.. shared]);
    }
}
