using System.Runtime.CompilerServices;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Frames;

/// <summary>A trace as an instrument sees it: which of its frames say something, and how bright each was. The trace is not changed.</summary>
internal sealed class FrameRecord
{
    private const int FewestFrames = 3, MostLevels = 8;

    /// <exception cref="VbDcmmException">It has too few frames.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FrameRecord(TimeTrace trace)
    {
        Trace = trace;
        ReadOnlySpan<double> signal = trace.Signal.Span;
        Seen = new bool[signal.Length];
        for (int t = 0; t < signal.Length; t++)
        {
            Seen[t] = !double.IsNaN(signal[t]);
        }

        int measured = Seen.AsSpan().Count(true);
        if (trace is { Donor: { } donor, Acceptor: { } acceptor })
        {
            double[] total = donor.Span.ToArray();
            ReadOnlySpan<double> second = acceptor.Span;
            for (int t = 0; t < total.Length; t++)
            {
                total[t] += second[t];
            }

            UsualTotal = DarkFrames.Mark(total, Seen);
        }

        if (trace.DirectAcceptor is { } direct)
        {
            DarkFrames.Mark(direct.Span, Seen);
        }

        SeenCount = Seen.AsSpan().Count(true);
        DarkCount = measured - SeenCount;
        if (SeenCount < FewestFrames)
        {
            throw new VbDcmmException(
                "TraceTooShort",
                trace.Name,
                $"It has {SeenCount} frame(s) with a signal, and a fit needs {FewestFrames}.",
                "Leave it out, or check how it was imported and trimmed.");
        }

        First = Array.IndexOf(Seen, true);
        End = Array.LastIndexOf(Seen, true) + 1;
        ReadOnlySpan<double> lit = DarkCount == 0 ? signal : [.. trace.Signal.Where((_, t) => Seen[t])];
        Scale = SignalScale.Of(lit, SeenCount, Flickers(lit) ? 1 : MostLevels);
    }

    private FrameRecord(FrameRecord whole, int first, int end)
    {
        (Trace, Seen, UsualTotal, Scale, First, End) = (whole.Trace, whole.Seen, whole.UsualTotal, whole.Scale, first, end);
        SeenCount = Seen.AsSpan(first..end).Count(true);
    }

    public TimeTrace Trace { get; }

    /// <summary>For each frame, whether it has a signal and is not dark.</summary>
    public bool[] Seen { get; }

    public int SeenCount { get; }

    public int DarkCount { get; }

    /// <summary>The first frame that is seen.</summary>
    public int First { get; }

    /// <summary>The frame after the last that is seen.</summary>
    public int End { get; }

    /// <summary>The usual sum of donor and acceptor; 0 if that is not known.</summary>
    public double UsualTotal { get; }

    public SignalScale Scale { get; }

    public bool IsFlat => Trace.Signal.All(value => double.IsNaN(value) || value == Trace.Signal[First]);

    /// <summary>At most so many of its frames, from the first that is seen at or after a given one.</summary>
    public FrameRecord Stretch(int start, int length)
    {
        int first = Array.IndexOf(Seen, true, start);
        return new(this, first, Array.LastIndexOf(Seen, true, Math.Min(End, first + length) - 1) + 1);
    }

    /// <summary>Whether it changes in over a quarter of the frames, by steps of several sizes, as small counts do and levels with no noise do not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Flickers(ReadOnlySpan<double> signal)
    {
        int changes = 0, pairs = 0;
        double least = double.PositiveInfinity, largest = 0;
        for (int t = 1; t < signal.Length; t++)
        {
            double step = Math.Abs(signal[t] - signal[t - 1]);
            changes += step > 0 ? 1 : 0;
            pairs += step >= 0 ? 1 : 0;
            least = step > 0 && step < least ? step : least;
            largest = step > largest ? step : largest;
        }

        return 4 * changes > pairs && largest > least;
    }

    /// <summary>Longest first, so that the lanes of a vector end together; then by content, so that the input's order cannot matter.</summary>
    public static int Compare(FrameRecord a, FrameRecord b)
    {
        int order = (b.End - b.First).CompareTo(a.End - a.First);
        order = order != 0 ? order : a.Trace.Signal.Span.SequenceCompareTo(b.Trace.Signal.Span);
        return order != 0 ? order : string.CompareOrdinal(a.Trace.Name, b.Trace.Name);
    }
}
