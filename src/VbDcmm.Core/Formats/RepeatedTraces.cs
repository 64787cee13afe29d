using MathNet.Numerics.Statistics;
using VbDcmm.Formats.Plausibility;
using VbDcmm.Traces;

namespace VbDcmm.Formats;

/// <summary>
/// Warns of a molecule that one import has already read: a copy of a file, or another program's export of it. It finds rivals by whether
/// each of the first steps goes up or down, which rounding hardly changes, and then compares frames from all along the traces.
/// Give it the files in their order, from one thread.
/// </summary>
internal sealed class RepeatedTraces
{
    /// <summary>Two traces are the same if no frame differs by more than this share of their start's range, nor by half their noise.</summary>
    public const double Tolerance = 0.005;

    private const int FramesCompared = 48;

    // Rounding may turn a small step around, so each half of the start can find its match alone.
    private const int StepsInAKey = FramesCompared / 2;

    // Smooth signals share their ups and downs, and must not be compared each with each.
    private const int MostRivals = 16;

    // Each of the later frames that are compared lies this much further on than the one before.
    private const double LaterFactor = 1.2;

    private readonly Dictionary<int, List<Sample>> seen = [];

    public FileTraces Check(FileTraces read) => read with { Traces = [.. read.Traces.Select(Check)] };

    private TimeTrace Check(TimeTrace trace)
    {
        Sample[] samples = [.. new[] { trace.Signal, trace.Donor }.Select(series => SampleOf(trace.Name, series)).OfType<Sample>()];
        if (samples.Select(Find).FirstOrDefault(rival => rival is not null) is { } earlier)
        {
            string warning = $"It has the same values as '{earlier.Name}', so one molecule may be counted twice. "
                + "To leave out the copies, give -Filter or name the files.";
            return trace with { Warnings = new([.. trace.Warnings, warning]) };
        }

        foreach ((Sample sample, int key) in samples.SelectMany(sample => Keys(sample.Start), (sample, key) => (sample, key)))
        {
            seen.TryAdd(key, []);
            seen[key].Add(sample);
        }

        return trace;
    }

    /// <summary>Null where different molecules could agree by chance: in a short trace, an idealisation, or sparse counts.</summary>
    private static Sample? SampleOf(string name, FrameSeries? series)
    {
        double[] start = [.. (series ?? Enumerable.Empty<double>()).Where(double.IsFinite).Take(FramesCompared + 1)];
        if (start.Length < SeriesTraits.FewestFrames || SeriesTraits.ChangeRate(start) <= 0.5 || SeriesTraits.NeverFalls(start))
        {
            return null;
        }

        List<float> later = [];
        List<double> steps = [];
        int first = series!.TakeWhile(double.IsNaN).Count();
        for (int frame = FramesCompared; first + frame < series!.Count; frame = (int)(frame * LaterFactor))
        {
            later.Add((float)(series[first + frame] - start[0]));
            steps.Add(Math.Abs(series[first + frame] - series[first + frame - 1]));
        }

        // A sweep may start with a spike that dwarfs its noise.
        double noise = steps.Where(step => step > 0).DefaultIfEmpty(double.PositiveInfinity).Median();
        double tolerance = Math.Min(Tolerance * (start.Max() - start.Min()), noise / 2);
        return new(name, [.. start.Select(value => (float)(value - start[0]))], [.. later], tolerance);
    }

    private static IEnumerable<int> Keys(float[] start) => start.Zip(start.Skip(1), (before, now) => now > before ? 1 : 0)
        .Chunk(StepsInAKey)
        .Where((steps, part) => part == 0 || steps.Length == StepsInAKey)
        .Select((steps, part) => steps.Aggregate(part + 1, (key, up) => (2 * key) + up));

    /// <summary>A copy may end sooner, and may have lost frames.</summary>
    private Sample? Find(Sample sample)
    {
        bool Agree(float[] ours, float[] theirs) => !ours.Zip(theirs).Any(pair => Math.Abs(pair.First - pair.Second) > sample.Tolerance);
        return Keys(sample.Start)
            .SelectMany(key => seen.GetValueOrDefault(key)?.TakeLast(MostRivals) ?? [])
            .FirstOrDefault(rival => Agree(sample.Start, rival.Start) && Agree(sample.Later, rival.Later));
    }

    /// <summary>A trace's first frames and some later ones, less its first.</summary>
    private sealed record Sample(string Name, float[] Start, float[] Later, double Tolerance);
}
