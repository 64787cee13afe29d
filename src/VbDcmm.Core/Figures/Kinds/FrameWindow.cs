using OxyPlot;
using VbDcmm.Figures.Drawing;
using VbDcmm.Markov;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Kinds;

/// <summary>A stretch of a trace's frames, and its series as marks that stay small however long it is.</summary>
internal sealed class FrameWindow
{
    // Three to a pixel of the figure: about 300 to the inch.
    private const int Slots = 1800;

    private readonly TimeTrace trace;
    private readonly int stride;

    public FrameWindow(TimeTrace trace, (double From, double To)? times)
    {
        this.trace = trace;
        double Frame(double time) => Math.Clamp(Math.Round((time / (trace.FrameTime ?? 1)) - trace.FirstFrame, 6), 0, trace.FrameCount);
        (Start, End) = times is var (from, to) ? ((int)Frame(from), (int)Math.Ceiling(Frame(to))) : (0, trace.FrameCount);
        stride = End - Start <= 2 * Slots ? 1 : ((End - Start - 1) / Slots) + 1;
    }

    public int Start { get; }

    /// <summary>The frame after the last.</summary>
    public int End { get; }

    /// <summary>The frames in a slot.</summary>
    public int Stride => stride;

    public double Time(int frame) => ((double)trace.FirstFrame + frame) * (trace.FrameTime ?? 1);

    public ReadOnlySpan<double> Cut(ReadOnlySpan<double> values) => values[Start..End];

    /// <summary>
    /// A line through the least and the greatest value of each slot, so that no spike is lost. With <paramref name="steps"/>, a value lasts its frame.
    /// </summary>
    public Mark Line(string name, OxyColor color, Func<int, double> value, double thickness, bool steps = false)
    {
        List<Datum> points = [];
        void Add(int frame, double y)
        {
            if (steps && points is [.., var last] && !double.IsNaN(last.Y))
            {
                if (last.Y == y && frame < End)
                {
                    return;
                }

                points.Add(new(Time(frame), last.Y));
            }

            points.Add(new(Time(frame), y));
        }

        for (int first = Start; first < End; first += stride)
        {
            (int lowAt, int highAt, double low, double high) = (first, first, double.NaN, double.NaN);
            for (int t = first; t < Math.Min(End, first + stride); t++)
            {
                double y = value(t);
                (lowAt, low) = y < low || double.IsNaN(low) ? (t, y) : (lowAt, low);
                (highAt, high) = y > high || double.IsNaN(high) ? (t, y) : (highAt, high);
            }

            Add(Math.Min(lowAt, highAt), lowAt < highAt ? low : high);
            if (lowAt != highAt)
            {
                Add(Math.Max(lowAt, highAt), lowAt < highAt ? high : low);
            }
        }

        if (steps)
        {
            Add(End, double.NaN);
        }

        return new(MarkStyle.Line, name, color, points)
        {
            Size = thickness,
            Unthinned = Enumerable.Range(Start, End - Start).Select(t => new Datum(Time(t), value(t)))
        };
    }

    /// <summary>The visits to one state or level as boxes like <paramref name="shape"/>. Gaps too short to see are closed.</summary>
    public Mark Band(string name, OxyColor color, FramePath path, int state, Datum shape)
    {
        IEnumerable<Datum> Visits(int closed)
        {
            (int from, int to) = (-1, -1);
            for (int t = Start, end; t < End; t = end)
            {
                end = Math.Min(End, t + PathRuns.LengthAt(path.Span, t));
                if (path[t] == state && from >= 0 && t - to > closed)
                {
                    yield return shape with { X = Time(from), X2 = Time(to) };
                    from = -1;
                }

                (from, to) = path[t] == state ? (from < 0 ? t : from, end) : (from, to);
            }

            if (from >= 0)
            {
                yield return shape with { X = Time(from), X2 = Time(to) };
            }
        }

        return new(MarkStyle.Boxes, name, color, [.. Visits(stride - 1)]) { Unthinned = Visits(0) };
    }
}
