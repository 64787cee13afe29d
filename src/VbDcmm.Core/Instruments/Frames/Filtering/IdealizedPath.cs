using MathNet.Numerics.Statistics;
using VbDcmm.Markov;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>Takes the level path that another program left in the file.</summary>
internal static class IdealizedPath
{
    // A normal's standard deviation over its median absolute deviation.
    private const double WidthPerDeviation = 1.482602218505602;

    /// <summary>Each distinct idealised value is a level; given rising expected means, it goes to the nearest of them.</summary>
    public static FilteredTrace Read(TimeTrace trace, double[]? expected)
    {
        FrameSeries? ideal = trace.Idealized;
        int[] frames = ideal is null ? [] : [.. Enumerable.Range(0, trace.FrameCount).Where(t => !double.IsNaN(ideal[t]) && !double.IsNaN(trace.Signal[t]))];
        if (ideal is null || frames.Length == 0)
        {
            throw new VbDcmmException(
                "NoIdealizedPath", trace.Name, "It came with no idealised path.", "Leave out -UseIdealized, and the filter will find the path.");
        }

        double[] values = [.. frames.Select(t => ideal[t]).Distinct().Order()], means = [.. expected ?? values];
        if (means.Length > FilterSettings.LevelLimit)
        {
            throw new VbDcmmException(
                "TooManyLevels", trace.Name, $"Its idealised path has {means.Length} different values, and the limit is {FilterSettings.LevelLimit}.",
                    "Give -Level to group them, or leave out -UseIdealized.");
        }

        double[] borders = [.. means.Zip(means.Skip(1), (low, high) => (low + high) / 2)];
        var path = new byte[trace.FrameCount];
        foreach (int t in frames)
        {
            int place = Array.BinarySearch(borders, ideal[t]);
            path[t] = (byte)(1 + (place < 0 ? ~place : place));
        }

        var widths = new double[means.Length];
        Array.Fill(widths, Width(frames));
        foreach (IGrouping<byte, int> level in frames.GroupBy(t => path[t]))
        {
            (means[level.Key - 1], widths[level.Key - 1]) = (level.Select(t => ideal[t]).Mean(), Width(level));
        }

        int merged = values.Length - path.Where(level => level > 0).Distinct().Count();
        return new(trace, means, widths, path)
        {
            SignalToNoise = FilterDoubts.SignalToNoise(means, widths, path),
            StopReason = StopReason.NotFitted,
            Warnings = new(
                merged > 0 ? [$"Its {values.Length} idealised values fall on {values.Length - merged} of the expected means, so steps within one level are "
                + "not transitions."] : []),
        };

        double Width(IEnumerable<int> members) => WidthPerDeviation * members.Select(t => Math.Abs(trace.Signal[t] - ideal[t])).Median();
    }
}
