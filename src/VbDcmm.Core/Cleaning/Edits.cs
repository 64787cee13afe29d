using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Cleaning;

/// <summary>The single changes to a trace. Each returns a new one.</summary>
internal static class Edits
{
    public static TimeTrace Note(this TimeTrace trace, EditStep step, params object[] values) =>
        trace with { Edits = new([.. trace.Edits, step.Write(values)]) };

    public static TimeTrace Warn(this TimeTrace trace, FormattableString doubt) => trace with { Warnings = new([.. trace.Warnings, Invariant(doubt)]) };

    /// <summary>Keeps a stretch of every per-frame list.</summary>
    public static TimeTrace Slice(this TimeTrace trace, int start, int end)
    {
        FrameSeries? Series(FrameSeries? series) => series is null ? null : new(series.Span[start..end].ToArray());
        FramePath? Path(FramePath? path) => path is null ? null : new(path.Span[start..end].ToArray());
        return trace with
        {
            FirstFrame = trace.FirstFrame + start,
            Signal = Series(trace.Signal)!,
            Donor = Series(trace.Donor),
            Acceptor = Series(trace.Acceptor),
            DirectAcceptor = Series(trace.DirectAcceptor),
            Idealized = Series(trace.Idealized),
            TrueLevelPath = Path(trace.TrueLevelPath),
            TrueStatePath = Path(trace.TrueStatePath),
        };
    }

    public static TimeTrace Mask(this TimeTrace trace, Func<int, bool> masked) =>
        trace with { Signal = new(Intensity.Each(trace.FrameCount, t => masked(t) ? double.NaN : trace.Signal[t])) };

    public static TimeTrace Subtract(this TimeTrace trace, Func<int, Counts> background) =>
        trace.Correct(t => trace.Donor![t] - background(t).Donor, t => trace.Acceptor![t] - background(t).Acceptor);

    /// <summary>Replaces both intensities, and works out FRET from them. A missing frame stays missing.</summary>
    public static TimeTrace Correct(this TimeTrace trace, Func<int, double> donor, Func<int, double> acceptor)
    {
        double[] d = Intensity.Each(trace.FrameCount, donor), a = Intensity.Each(trace.FrameCount, acceptor);
        return trace with
        {
            Donor = new(d),
            Acceptor = new(a),
            Signal = new(Intensity.Each(d.Length, t => double.IsNaN(trace.Signal[t]) ? double.NaN : a[t] / (d[t] + a[t]))),
        };
    }
}
