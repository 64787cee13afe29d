using VbDcmm.Filtering;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Formats.Writers;

/// <summary>QuB's list of dwells: a segment for each level path. Classes count from 0, and -1 is a gap.</summary>
internal sealed class DwtWriter(string path, bool overwrite, CancellationToken cancellation) : TraceWriter(cancellation)
{
    private readonly AtomicFile file = new(path, overwrite);
    private int segments;
    private double start;

    public override void Add(TimeTrace trace) => Add(HmmFilter.Run(trace, cancellation: Cancellation));

    public override void Add(FilteredTrace filtered)
    {
        double sampling = 1000 * filtered.Trace.FrameTime ?? throw new VbDcmmException(
            "NoFrameTime", filtered.Name, "It has no frame time, and a .dwt file gives dwells in milliseconds.", "Give -FrameTime, in seconds, on import.");
        List<(int Level, int Frames)> dwells = [];
        for (ReadOnlySpan<byte> rest = filtered.LevelPath.Span; !rest.IsEmpty; rest = rest[dwells[^1].Frames..])
        {
            dwells.Add((rest[0], rest.IndexOfAnyExcept(rest[0]) is > 0 and var length ? length : rest.Length));
        }

        using var text = new StreamWriter(file.Stream, leaveOpen: true);
        string classes = string.Join(' ', filtered.Levels.Zip(filtered.Widths, (mean, width) => Invariant($"{mean} {width}")));
        text.Write(Invariant($"Segment: {++segments} Dwells: {dwells.Count} Sampling(ms): {Time(1, sampling)} Start(ms): {Time(1, start)} ClassCount: {filtered.LevelCount} {classes}\n"));
        foreach ((int level, int frames) in dwells)
        {
            text.Write(Invariant($"{level - 1}\t{Time(frames, sampling)}\n"));
        }

        start += filtered.LevelPath.Count * sampling;
    }

    public override IReadOnlyList<string> Commit()
    {
        file.Commit();
        return [path];
    }

    public override void Dispose() => file.Dispose();
}
