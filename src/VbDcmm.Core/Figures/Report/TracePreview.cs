using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Text.Json;
using VbDcmm.Figures.Kinds;
using VbDcmm.Figures.Pooling;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Report;

/// <summary>
/// A trace for the viewer, at a byte a point; 0 is a missing frame. A thinned one has two points for each slot of frames:
/// the least and the greatest value, so that spikes and brief visits survive, or for an intensity the mean of each half.
/// </summary>
internal sealed class TracePreview
{
    public const int MostPoints = 8192, FewestPoints = 256;

    // The room for a signal beyond its bulk, in widths of the bulk: with one byte a frame, and with two.
    private const double Reach = 0.3, WideReach = 50;

    private readonly Dictionary<string, byte[]> channels = [];
    private readonly SignalRange signal, intensity;
    private readonly double[] clock, levels;
    private readonly bool wide;
    private int stride = 1;

    /// <summary>A preview for the report, which may thin it further.</summary>
    public TracePreview(DcmmFit fit) : this(fit.Filtered.Trace, fit.Filtered, fit, wide: false) => Thin(MostPoints);

    private TracePreview(TimeTrace trace, FilteredTrace? filtered, DcmmFit? fit, bool wide)
    {
        this.wide = wide;
        clock = [trace.FirstFrame, trace.FrameTime ?? double.NaN];
        levels = [.. filtered?.Levels.AsEnumerable() ?? []];
        bool isFret = SignalRange.IsFret(trace);
        signal = SignalRange.Of(trace.Signal.Span, wide ? WideReach : Reach, levels, isFret);

        // FRET always shows 0 to 1, so that one molecule can be compared with the next.
        signal = isFret ? new(Math.Min(signal.Low, 0), Math.Max(signal.High, 1)) : signal;
        channels["signal"] = wide ? QuantizeWide(trace.Signal.Span, signal) : Quantize(trace.Signal.Span, signal);
        if (filtered is not null)
        {
            channels["level"] = filtered.LevelPath.Span.ToArray();
        }

        if (fit is not null)
        {
            channels["state"] = fit.StatePath.Span.ToArray();
            if (trace.TrueStatePath is { } truth)
            {
                channels["truth"] = TraceFigure.Renumbered(truth, fit.StatePath).Span.ToArray();
            }
        }

        if (trace is { Donor: { } donor, Acceptor: { } acceptor })
        {
            (SignalRange first, SignalRange second) = (LastingRange(donor.Span), LastingRange(acceptor.Span));
            intensity = new(Math.Min(first.Low, second.Low), Math.Max(first.High, second.High));
            (channels["donor"], channels["acceptor"]) = (Quantize(donor.Span, intensity), Quantize(acceptor.Span, intensity));
        }
    }

    public int Size => channels.Values.Sum(bytes => bytes.Length);

    public bool IsThinned => stride > 1;

    /// <summary>
    /// Every frame, never to be thinned. A signal other than FRET takes two bytes a frame, as its steps may be small beside its range.
    /// </summary>
    public static TracePreview Whole(TimeTrace trace, FilteredTrace? filtered, DcmmFit? fit) =>
        new(trace, filtered, fit, wide: !SignalRange.IsFret(trace));

    public void Thin(int mostPoints)
    {
        int points = channels["signal"].Length;
        if (points > mostPoints)
        {
            // An even number of points, so that pairs stay together.
            int slots = mostPoints / 2, merged = 2 * (((points - 1) / (2 * slots)) + 1);
            foreach (string name in channels.Keys.ToArray())
            {
                channels[name] = name is "donor" or "acceptor" ? Means(channels[name], merged / 2) : Extremes(channels[name], merged);
            }

            stride = stride == 1 ? merged : stride * merged / 2;
        }
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteNumber("stride", stride);
        json.WriteBoolean("wide", wide);
        ReportData.WriteNumbers(json, "ranges", [signal.Low, signal.High, intensity.Low, intensity.High], 9);
        ReportData.WriteNumbers(json, "clock", clock, 10);
        ReportData.WriteNumbers(json, "levels", levels, 7);
        foreach ((string name, byte[] bytes) in channels)
        {
            json.WriteBase64String(name, bytes);
        }
    }

    /// <summary>The range of what lasts two frames, with some room. A brief visit of a molecule is in it, and a cosmic ray is not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static SignalRange LastingRange(ReadOnlySpan<double> values)
    {
        (double low, double high) = (double.PositiveInfinity, double.NegativeInfinity);
        for (int t = 1; t < values.Length; t++)
        {
            (double lower, double higher) = (Math.Min(values[t - 1], values[t]), Math.Max(values[t - 1], values[t]));
            (low, high) = (higher < low ? higher : low, lower > high ? lower : high);
        }

        double room = 0.08 * (high - low);
        return low < high ? new(low - room, high + room) : SignalRange.Of(values, Reach);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] Quantize(ReadOnlySpan<double> values, SignalRange range)
    {
        byte[] bytes = new byte[values.Length];
        for (int t = 0; t < bytes.Length; t++)
        {
            bytes[t] = (byte)Code(values[t], range, byte.MaxValue);
        }

        return bytes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] QuantizeWide(ReadOnlySpan<double> values, SignalRange range)
    {
        byte[] bytes = new byte[2 * values.Length];
        for (int t = 0; t < values.Length; t++)
        {
            BinaryPrimitives.WriteUInt16LittleEndian(bytes.AsSpan(2 * t), (ushort)Code(values[t], range, ushort.MaxValue));
        }

        return bytes;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Code(double value, SignalRange range, int highest) =>
        double.IsNaN(value) ? 0 : (int)Math.Clamp(1.5 + ((value - range.Low) * (highest - 1) / range.Span), 1, highest);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] Means(byte[] points, int merged)
    {
        byte[] means = new byte[((points.Length - 1) / merged) + 1];
        for (int slot = 0; slot < means.Length; slot++)
        {
            (int sum, int present) = (0, 0);
            foreach (byte point in points.AsSpan(slot * merged, Math.Min(merged, points.Length - (slot * merged))))
            {
                (sum, present) = (sum + point, present + Math.Min(1, (int)point));
            }

            means[slot] = (byte)Math.Round((double)sum / Math.Max(present, 1));
        }

        return means;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] Extremes(byte[] points, int merged)
    {
        byte[] pairs = new byte[2 * (((points.Length - 1) / merged) + 1)];
        for (int slot = 0; slot < pairs.Length / 2; slot++)
        {
            // Less one, a missing frame wraps round to 255, which is never the least.
            (int least, int most) = (255, 0);
            foreach (byte point in points.AsSpan(slot * merged, Math.Min(merged, points.Length - (slot * merged))))
            {
                (least, most) = (Math.Min(least, (byte)(point - 1)), Math.Max(most, point));
            }

            (pairs[2 * slot], pairs[(2 * slot) + 1]) = ((byte)(least + 1), (byte)most);
        }

        return pairs;
    }
}
