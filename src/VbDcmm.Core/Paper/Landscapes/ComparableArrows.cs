using System.Globalization;
using MathNet.Numerics.Statistics;

namespace VbDcmm.Paper.Landscapes;

/// <summary>Finds the arrows whose coordinates mean the same thing, and says what is doubtful about pooling them.</summary>
internal static class ComparableArrows
{
    /// <summary>The largest set with one unit and the same levels, and the rest. Both keep their order.</summary>
    public static (KineticArrow[] Pool, KineticArrow[] Others) Split(KineticArrow[] arrows, List<string> warnings)
    {
        var kinds = arrows.GroupBy(Kind).OrderByDescending(kind => kind.Count()).ThenBy(kind => kind.Key, StringComparer.Ordinal).ToArray();
        foreach (var kind in kinds.Skip(1))
        {
            warnings.Add(
                $"{kind.Count()} arrows with {kind.Key} (such as {kind.First().Name}) are left out, since most have {kinds[0].Key}. " +
                "Give all traces the same -Level and a -FrameTime, or cluster these apart.");
        }

        KineticArrow[] pool = [.. kinds[0]];
        double[] times = [.. pool.Select(arrow => arrow.FrameTime ?? 1)];
        if (times.Max() > 1.02 * times.Min())
        {
            warnings.Add(string.Create(
                CultureInfo.InvariantCulture,
                $"Frame times from {times.Min():G4} to {times.Max():G4} s are pooled, but fast apparent rates depend on the frame time. "
                    + $"Give each its own -Condition to keep them apart."));
        }

        double[] typical = [.. pool[0].LevelMeans.Select((_, level) => pool.Select(arrow => arrow.LevelMeans[level]).Median())];
        KineticArrow[] shifted = [.. pool.Where(arrow => IsShifted(arrow.LevelMeans, typical))];
        if (shifted.Length > 0)
        {
            warnings.Add(
                $"{shifted.Length} arrows (such as {shifted[0].Name}) have a level that lies nearer to another level of most traces, so their rates may be "
                    + "of other transitions. " +
                "Unless the traces differ only in scale, filter them with the same -Level.");
        }

        return (pool, [.. kinds.Skip(1).SelectMany(kind => kind)]);
    }

    private static string Kind(KineticArrow arrow) => $"levels {string.Join(',', arrow.LevelNumbers)} and rates in {arrow.Unit}";

    private static bool IsShifted(double[] means, double[] typical) =>
        means.Where((mean, level) => typical.Any(other => Math.Abs(mean - other) < Math.Abs(mean - typical[level]))).Any();
}
