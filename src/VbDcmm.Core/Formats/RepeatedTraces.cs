using VbDcmm.Formats.Plausibility;
using VbDcmm.Traces;

namespace VbDcmm.Formats;

/// <summary>
/// Warns of a molecule that one import has already read: a copy of a file, or another program's export of it. It looks at the first frames,
/// and at whether each step goes up or down, which rounding and scale hardly change. Give it the files in their order, from one thread.
/// </summary>
internal sealed class RepeatedTraces
{
    /// <summary>Two starts are the same if no frame differs by more than this share of their range.</summary>
    public const double Tolerance = 0.005;

    private const int FramesCompared = 48;

    // Rounding may turn a small step around, so each half of the start can find its match alone.
    private const int StepsInAKey = FramesCompared / 2;

    // Smooth signals share their ups and downs, and must not be compared each with each.
    private const int MostRivals = 16;

    private readonly Dictionary<int, List<(string Name, float[] Start)>> seen = [];

    public FileTraces Check(FileTraces read) => read with { Traces = [.. read.Traces.Select(Check)] };

    private TimeTrace Check(TimeTrace trace)
    {
        float[][] starts = [.. new[] { trace.Signal, trace.Donor }.Select(Start).OfType<float[]>()];
        string? earlier = starts.Select(Find).FirstOrDefault(name => name is not null);
        if (earlier is not null)
        {
            string warning = $"It starts with the same values as '{earlier}', so one molecule may be counted twice. To leave out the copies, give -Filter or name the files.";
            return trace with { Warnings = new([.. trace.Warnings, warning]) };
        }

        foreach ((float[] start, int key) in starts.SelectMany(Keys, (start, key) => (start, key)))
        {
            seen.TryAdd(key, []);
            seen[key].Add((trace.Name, start));
        }

        return trace;
    }

    /// <summary>Null where different molecules could agree by chance: in a short trace, an idealisation, or sparse counts.</summary>
    private static float[]? Start(FrameSeries? series)
    {
        double[] start = [.. (series ?? Enumerable.Empty<double>()).Where(double.IsFinite).Take(FramesCompared + 1)];
        return start.Length >= SeriesTraits.FewestFrames && SeriesTraits.ChangeRate(start) > 0.5 && !SeriesTraits.NeverFalls(start)
            ? [.. start.Select(value => (float)(value - start[0]))]
            : null;
    }

    private static IEnumerable<int> Keys(float[] start) => start.Zip(start.Skip(1), (before, now) => now > before ? 1 : 0)
        .Chunk(StepsInAKey)
        .Where((steps, part) => part == 0 || steps.Length == StepsInAKey)
        .Select((steps, part) => steps.Aggregate(part + 1, (key, up) => (2 * key) + up));

    private string? Find(float[] start)
    {
        double tolerance = Tolerance * (start.Max() - start.Min());
        return Keys(start)
            .SelectMany(key => seen.GetValueOrDefault(key)?.TakeLast(MostRivals) ?? [])
            .FirstOrDefault(rival => rival.Start.Zip(start).All(pair => Math.Abs(pair.First - pair.Second) <= tolerance)).Name;
    }
}
