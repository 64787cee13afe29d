using System.Globalization;
using MathNet.Numerics.Statistics;
using VbDcmm.Formats.Readers;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Formats.Writers;

/// <summary>
/// QuB's list of dwells: a segment for each level path. A segment's start is counted over the untrimmed traces, one after another.
/// FRET is written as SPARTAN reads it: class 0 is dark, and the dwells begin at the recording's first frame. Any other signal is written
/// as QuB reads it: classes count from 0, and -1 is a gap.
/// </summary>
internal sealed class DwtWriter(string path, bool overwrite, CancellationToken cancellation) : TraceWriter(cancellation)
{
    private const double DarkWidth = 0.05;

    private readonly AtomicFile file = new(path, overwrite);

    // Where a segment starts depends on all the traces, so they are written at the end.
    private readonly List<Segment> segments = [];
    private bool allFret = true;

    public override void Add(TimeTrace trace) => Add(HmmFilter.Run(trace, cancellation: Cancellation));

    public override void Add(FilteredTrace filtered)
    {
        TimeTrace trace = filtered.Trace;
        double sampling = 1000 * trace.FrameTime ?? throw new VbDcmmException(
            "NoFrameTime", filtered.Name, "It has no frame time, and a .dwt file gives dwells in milliseconds.", "Give -FrameTime, in seconds, on import.");
        List<(int Level, int Frames)> dwells = [];
        for (ReadOnlySpan<byte> rest = filtered.LevelPath.Span; !rest.IsEmpty; rest = rest[dwells[^1].Frames..])
        {
            dwells.Add((rest[0], rest.IndexOfAnyExcept(rest[0]) is > 0 and var length ? length : rest.Length));
        }

        // A list of dwells that was read in has class numbers for its signal, and keeps its class 0.
        allFret &= trace.Donor is not null
            || (trace.SignalUnit is null && filtered.Levels.All(level => level is > -0.5 and < 1.5)
                && !Plausibility.SeriesTraits.IsWhole([.. filtered.Levels]));
        int recorded = Math.Max(trace.RecordedFrames, trace.FirstFrame + trace.FrameCount);
        segments.Add(new(trace.Source, trace.PlaceInSource, trace.FirstFrame, recorded, sampling, [.. filtered.Levels.Zip(filtered.Widths)], dwells));
    }

    public override IReadOnlyList<string> Commit()
    {
        // The traces of one file keep their places in it, even if some were left out.
        bool ofOneFile = segments.All(segment => segment.Source is not null && segment.Source == segments[0].Source)
            && segments.DistinctBy(segment => segment.Place).Count() == segments.Count;
        double stride = segments.Select(segment => segment.RecordedFrames * segment.Sampling).DefaultIfEmpty().Max();
        (double Mean, double Width)[] classes = CommonClasses();
        using (var text = new StreamWriter(file.Stream, leaveOpen: true))
        {
            int number = 0;
            foreach (Segment segment in ofOneFile ? [.. segments.OrderBy(segment => segment.Place)] : segments)
            {
                Cancellation.ThrowIfCancellationRequested();
                Write(text, InClasses(segment, classes), number + 1, start: (ofOneFile ? segment.Place : number) * stride);
                number++;
            }
        }

        if (allFret && segments.DistinctBy(segment => segment.Sampling).Count() > 1)
        {
            Warnings.Add("The traces differ in frame time, which SPARTAN does not allow in one .dwt file. For it, write a file for each frame time.");
        }

        file.Commit();
        return [path];
    }

    public override void Dispose() => file.Dispose();

    /// <summary>SPARTAN takes floor(start / sampling) as the frame, so rounding must not leave a start a hair too early.</summary>
    private static double StartAt(double time, double sampling)
    {
        double frame = Math.Round(time / sampling), start = double.Parse(Time(frame, sampling), CultureInfo.InvariantCulture);
        while (Math.Floor(start / sampling) < frame)
        {
            start = Math.BitIncrement(start);
        }

        return start;
    }

    /// <summary>Gives each of a segment's levels the nearest class that keeps them in order and apart.</summary>
    private static Segment InClasses(Segment segment, (double Mean, double Width)[] classes)
    {
        var numbers = new int[segment.Classes.Length + 1];
        for (int level = 1; level < numbers.Length; level++)
        {
            int first = numbers[level - 1] + 1, last = classes.Length - (segment.Classes.Length - level);
            numbers[level] = Enumerable.Range(first, last - first + 1).MinBy(number => Math.Abs(classes[number - 1].Mean - segment.Classes[level - 1].Mean));
        }

        return segment with { Classes = classes, Dwells = segment.Dwells.ConvertAll(dwell => (numbers[dwell.Level], dwell.Frames)) };
    }

    /// <summary>A file has one list of classes: the median levels of the traces that have the most.</summary>
    private (double Mean, double Width)[] CommonClasses()
    {
        int count = segments.Select(segment => segment.Classes.Length).DefaultIfEmpty().Max();
        List<Segment> full = segments.FindAll(segment => segment.Classes.Length == count);
        return [.. Enumerable.Range(0, count).Select(level =>
            (full.Select(segment => segment.Classes[level].Mean).Median(), full.Select(segment => segment.Classes[level].Width).Median()))];
    }

    private void Write(StreamWriter text, Segment segment, int number, double start)
    {
        List<(int Level, int Frames)> dwells = !allFret || segment.FirstFrame == 0 ? segment.Dwells
            : segment.Dwells is [(0, var dark), .. var rest] ? [(0, segment.FirstFrame + dark), .. rest]
            : [(0, segment.FirstFrame), .. segment.Dwells];
        (double Mean, double Width)[] classes = allFret ? [(DwtFormat.DarkFret, DarkWidth), .. segment.Classes] : segment.Classes;
        start += allFret ? 0 : segment.FirstFrame * segment.Sampling;
        double sampling = double.Parse(Time(1, segment.Sampling), CultureInfo.InvariantCulture);
        text.Write(Invariant($"Segment: {number} Dwells: {dwells.Count} Sampling(ms): {sampling} Start(ms): {StartAt(start, sampling)} "));
        text.Write(Invariant($"ClassCount: {classes.Length} {string.Join(' ', classes.Select(one => Invariant($"{one.Mean} {one.Width}")))}\n"));
        foreach ((int level, int frames) in dwells)
        {
            text.Write(Invariant($"{(allFret ? level : level - 1)}\t{Time(frames, segment.Sampling)}\n"));
        }
    }

    private sealed record Segment(
        string? Source, int Place, int FirstFrame, int RecordedFrames, double Sampling, (double Mean, double Width)[] Classes,
            List<(int Level, int Frames)> Dwells);
}
