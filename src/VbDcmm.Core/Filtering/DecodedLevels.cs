using System.Runtime.CompilerServices;

namespace VbDcmm.Filtering;

/// <summary>A fit and its path as the user sees them: levels numbered from 1 by rising mean, in the signal's own units.</summary>
internal sealed class DecodedLevels
{
    /// <param name="signal">What was fitted.</param>
    /// <param name="scale">The fit's units.</param>
    /// <param name="fit">The winner of the search.</param>
    /// <param name="path">In the fit's numbering; it is renumbered in place.</param>
    /// <param name="expected">Rising means. All of them are kept; without them, only the levels on the path are.</param>
    public DecodedLevels(ReadOnlySpan<double> signal, SignalScale scale, LevelFit fit, byte[] path, double[]? expected)
    {
        LevelPosterior posterior = fit.Posterior;
        double[] means = Array.ConvertAll(posterior.Means, scale.ToSignal);
        int[] frames = CountFrames(signal, path, means, [.. Enumerable.Range(0, fit.Size).Select(i => posterior.Reach(i) * scale.Unit)]);
        int[] visited = [.. Enumerable.Range(0, fit.Size).Where(i => frames[i] > 0).OrderBy(i => means[i])];
        Means = expected is null ? new double[visited.Length] : [.. expected];
        Widths = new double[Means.Length];
        Array.Fill(Widths, posterior.Widths[visited[0]] * scale.Unit);
        var numbers = new byte[fit.Size];
        for (int rank = 0; rank < visited.Length; rank++)
        {
            int i = visited[rank], place = fit.Expected?[i].Index ?? rank;
            (Means[place], Widths[place], numbers[i]) = (means[i], posterior.Widths[i] * scale.Unit, (byte)(place + 1));
            if (fit.Expected?[i] is { } range && (posterior.Means[i] <= range.Least || posterior.Means[i] >= range.Most))
            {
                Held.Add(place + 1);
            }
        }

        Path = Renumber(signal, path, numbers);
    }

    public double[] Means { get; }

    public double[] Widths { get; }

    public byte[] Path { get; }

    /// <summary>Levels whose mean ended on the border with another expected mean.</summary>
    public List<int> Held { get; } = [];

    public int OutlierCount { get; private set; }

    public int LongestOutlierRun { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] Renumber(ReadOnlySpan<double> signal, byte[] path, byte[] numbers)
    {
        for (int t = 0; t < path.Length; t++)
        {
            path[t] = double.IsNaN(signal[t]) ? (byte)0 : numbers[path[t]];
        }

        return path;
    }

    /// <summary>Counts the outliers, and returns each level's frames.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] CountFrames(ReadOnlySpan<double> signal, byte[] path, double[] means, double[] reaches)
    {
        var frames = new int[means.Length];
        for (int t = 0, run = 0; t < path.Length; t++)
        {
            if (!double.IsNaN(signal[t]))
            {
                frames[path[t]]++;
                run = Math.Abs(signal[t] - means[path[t]]) > reaches[path[t]] ? run + 1 : 0;
                if (run > 0)
                {
                    OutlierCount++;
                    LongestOutlierRun = Math.Max(LongestOutlierRun, run);
                }
            }
        }

        return frames;
    }
}
