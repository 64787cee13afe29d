using System.Runtime.InteropServices;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Pooling;

/// <summary>Which frames of a trace count, and at what time. Both ends are in frames from time zero.</summary>
/// <param name="Start">The first frame.</param>
/// <param name="End">The frame after the last.</param>
/// <param name="Origins">Where time zero lies in the trace: once, or at each chosen transition.</param>
internal sealed record TimeFrames(int Start, int End, IReadOnlyList<int> Origins)
{
    public const int UsualBefore = 20, UsualAfter = 60;

    /// <param name="trace">The trace.</param>
    /// <param name="filtered">Its level path, which aligning needs.</param>
    /// <param name="options">The stretch of time, and the transition to align on.</param>
    public static TimeFrames Of(TimeTrace trace, FilteredTrace? filtered, FigureOptions options)
    {
        (int least, int most) = options.AlignOn is null
            ? (trace.FirstFrame, trace.FirstFrame + trace.FrameCount)
            : (-trace.FrameCount, trace.FrameCount);
        double Frame(double time) => Math.Clamp(Math.Round(time / (trace.FrameTime ?? 1), 6), least, most);
        (int start, int end) = options.Times is var (first, last) ? ((int)Math.Floor(Frame(first)), (int)Math.Ceiling(Frame(last)))
            : options.AlignOn is null ? (least, most)
            : (-UsualBefore, UsualAfter);
        if (options.AlignOn is not var (from, to))
        {
            return new(start, end, [-trace.FirstFrame]);
        }

        FramePath path = filtered!.LevelPath;
        return new(start, end, [.. Enumerable.Range(1, path.Count - 1).Where(t => path[t - 1] == from && path[t] == to)]);
    }
}

/// <summary>One trace's frames, counted by slot of time and by row: a bin of the signal, a level or a state.</summary>
internal sealed class TimeTally
{
    private const int LeastSlots = 256;

    /// <param name="frames">The frames to count.</param>
    /// <param name="frameCount">The trace's length.</param>
    /// <param name="rowPower">A row is 2 to this power high.</param>
    /// <param name="rowOf">A frame's row; null to leave it out.</param>
    /// <param name="cancellation">Stops the work.</param>
    public TimeTally(TimeFrames frames, int frameCount, int rowPower, Func<int, int?> rowOf, CancellationToken cancellation)
    {
        SlotPower = Math.ILogB(Math.Max(1, (frames.End - frames.Start) / LeastSlots));
        RowPower = rowPower;
        foreach (int origin in frames.Origins)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int t = Math.Max(0, origin + frames.Start); t < Math.Min(frameCount, origin + frames.End); t++)
            {
                if (rowOf(t) is int row)
                {
                    CollectionsMarshal.GetValueRefOrAddDefault(Counts, ((t - origin) >> SlotPower, row), out _)++;
                }
            }
        }
    }

    /// <summary>A slot is 2 to this power frames long.</summary>
    public int SlotPower { get; }

    public int RowPower { get; }

    public Dictionary<(int Slot, int Row), int> Counts { get; } = [];
}
