using MathNet.Numerics.Statistics;
using VbDcmm.Filtering;
using VbDcmm.Traces;

namespace VbDcmm.Ensemble.Model;

/// <summary>A trace made ready for a fit: dark frames are missing, and missing frames at its two ends are cut off.</summary>
internal sealed class Recording
{
    // A frame is dark below this share of the trace's usual brightness, if noise could not have put it there.
    private const double DarkShare = 0.25, DarkDeviations = 4;
    private const int FewestFrames = 3;

    /// <exception cref="VbDcmmException">It has too few frames.</exception>
    public Recording(TimeTrace trace)
    {
        Trace = trace;
        double[] signal = trace.Signal.ToArray();
        double[]? total = trace is { Donor: { } donor, Acceptor: { } acceptor } ? [.. donor.Zip(acceptor, (d, a) => d + a)] : null;
        int measured = signal.Length - signal.AsSpan().Count(double.NaN);
        double usual = MaskDark(signal, total);
        MaskDark(signal, trace.DirectAcceptor?.ToArray());
        Present = signal.Length - signal.AsSpan().Count(double.NaN);
        DarkCount = measured - Present;
        if (Present < FewestFrames)
        {
            throw new VbDcmmException("TraceTooShort", trace.Name, $"It has {Present} frame(s) with a signal, and a fit needs {FewestFrames}.", "Leave it out, or check how it was imported and trimmed.");
        }

        First = Array.FindIndex(signal, double.IsFinite);
        Range kept = First..(Array.FindLastIndex(signal, double.IsFinite) + 1);
        Signal = signal[kept];
        Brightness = usual > 0 ? Array.ConvertAll(total![kept], value => double.IsFinite(value) ? Math.Clamp(value / usual, 0.1, 2) : 1) : null;
        Scale = SignalScale.Of(Signal, Present, EnsembleSettings.LevelLimit);
    }

    public TimeTrace Trace { get; }

    /// <summary>The trace's frame that <see cref="Signal"/> starts at.</summary>
    public int First { get; }

    public double[] Signal { get; }

    /// <summary>Each frame's total intensity over the trace's usual one; null if that was not recorded.</summary>
    public double[]? Brightness { get; }

    public int Present { get; }

    /// <summary>How many times wider the noise is taken to be in each frame that rests away from every level, and 0 in the others; null if none does.</summary>
    public float[]? Widening { get; set; }

    public int StrayCount => Widening is null ? 0 : Widening.Length - Widening.AsSpan().Count(0);

    public int DarkCount { get; }

    public SignalScale Scale { get; }

    public bool IsFlat => Signal.All(value => double.IsNaN(value) || value == Signal[0]);

    /// <summary>Longest first, so that the lanes of a vector end together; then by content, so that input order cannot matter.</summary>
    public static int Compare(Recording a, Recording b) =>
        b.Signal.Length.CompareTo(a.Signal.Length) is var byLength and not 0 ? byLength
        : a.Signal.AsSpan().SequenceCompareTo(b.Signal) is var bySignal and not 0 ? bySignal
        : string.CompareOrdinal(a.Trace.Name, b.Trace.Name);

    /// <summary>Returns the usual intensity, or 0 if it is not clear of the noise.</summary>
    private static double MaskDark(double[] signal, double[]? intensity)
    {
        double[] values = intensity is null ? [] : [.. intensity.Where((value, t) => double.IsFinite(value + signal[t]))];
        if (values.Length < 10)
        {
            return 0;
        }

        // A long bleached tail must not set the scale, so the lit frames are found from the top.
        double top = values.Quantile(0.95);
        double[] lit = [.. values.Where(value => value > DarkShare * top)];
        double usual = lit.Median(), noise = 1.048 * lit.Zip(lit.Skip(1), (a, b) => Math.Abs(a - b)).Median();
        if (!(usual > 2 * noise))
        {
            return 0;
        }

        double limit = DarkShare * usual, sure = Math.Min(limit, usual - (DarkDeviations * noise));
        for (int start = 0, end; start < signal.Length; start = end + 1)
        {
            bool dark = false;
            for (end = start; end < signal.Length && intensity![end] < limit; end++)
            {
                dark |= intensity[end] < sure || end - start >= 2;
            }

            signal.AsSpan(start, dark ? end - start : 0).Fill(double.NaN);
        }

        return usual;
    }
}
