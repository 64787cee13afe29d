using System.Runtime.CompilerServices;
using VbDcmm.Traces;

namespace VbDcmm.Filtering;

/// <summary>A fit and its path as the user sees them: levels numbered from 1 by rising mean, in the signal's own units.</summary>
internal sealed class DecodedLevels
{
    /// <param name="signal">What was fitted.</param>
    /// <param name="scale">The fit's units.</param>
    /// <param name="fit">The winner of the search.</param>
    /// <param name="expected">Rising means. All of them are kept; without them, only the levels on the path are.</param>
    public DecodedLevels(ReadOnlySpan<double> signal, SignalScale scale, LevelFit fit, double[]? expected)
    {
        LevelPosterior posterior = fit.Posterior;
        double[] means = Array.ConvertAll(posterior.Means, scale.ToSignal);
        byte[] path = fit.Decode();
        bool averaged = fit.Exposure == Exposure.Averaged;
        CountOutliers(signal, path, means, [.. Enumerable.Range(0, fit.Size).Select(i => posterior.Reach(i) * scale.Unit)], averaged);
        if (averaged)
        {
            EdgePath.ToFrames(signal, path, means);
        }

        int[] frames = CountFrames(signal, path, fit.Size);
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] CountFrames(ReadOnlySpan<double> signal, byte[] path, int levelCount)
    {
        var frames = new int[levelCount];
        for (int t = 0; t < path.Length; t++)
        {
            frames[path[t]] += double.IsNaN(signal[t]) ? 0 : 1;
        }

        return frames;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountOutliers(ReadOnlySpan<double> signal, byte[] path, double[] means, double[] reaches, bool averaged)
    {
        for (int t = 0, run = 0; t < path.Length; t++)
        {
            double value = signal[t];
            if (Math.Abs(value - means[path[t]]) > reaches[path[t]] && !(averaged && Straddles(t, value)))
            {
                OutlierCount++;
                LongestOutlierRun = Math.Max(LongestOutlierRun, ++run);
            }
            else if (!double.IsNaN(value))
            {
                run = 0;
            }
        }

        // The path does not say where the first frame began.
        bool Straddles(int t, double value) => t > 0 ? Between(path[t - 1], path[t], value) : Enumerable.Range(0, means.Length).Any(from => Between(from, path[0], value));

        bool Between(int from, int to, double value) => Math.Abs(value - means[from]) <= reaches[from] || (value < means[from]) != (value < means[to]);
    }
}
