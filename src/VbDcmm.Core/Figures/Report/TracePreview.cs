using System.Runtime.CompilerServices;
using System.Text.Json;
using VbDcmm.Evidence;
using VbDcmm.Figures.Kinds;
using VbDcmm.Figures.Pooling;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Report;

/// <summary>
/// A trace for the report's viewer, at a byte a point; 0 is a missing frame. A long trace keeps the least and the greatest
/// value of each slot of frames, so that spikes and brief visits survive.
/// </summary>
internal sealed class TracePreview
{
    public const int MostPoints = 8192, FewestPoints = 512;

    // Below this many points the intensities go, to leave the room to the signal.
    private const int FewestWithIntensities = 2048;

    private readonly Dictionary<string, byte[]> channels = [];
    private readonly SignalRange signal, intensity;
    private int stride = 1;

    public TracePreview(DcmmFit fit)
    {
        TimeTrace trace = fit.Filtered.Trace;
        signal = SignalRange.Of(trace.Signal.Span, 0.3, fit.Filtered.Levels.Span, SignalRange.IsFret(trace));
        channels["signal"] = Quantize(trace.Signal.Span, signal);
        channels["level"] = fit.Filtered.LevelPath.Span.ToArray();
        channels["state"] = fit.StatePath.Span.ToArray();
        if (trace.TrueStatePath is { } truth)
        {
            channels["truth"] = TraceFigure.Renumbered(truth, fit.StatePath).Span.ToArray();
        }

        if (trace is { Donor: { } donor, Acceptor: { } acceptor })
        {
            intensity = SignalRange.OfIntensities(donor.Span, acceptor.Span, 0.5);
            (channels["donor"], channels["acceptor"]) = (Quantize(donor.Span, intensity), Quantize(acceptor.Span, intensity));
        }

        Thin(MostPoints);
    }

    public int Size => channels.Count * Points;

    public bool IsThinned { get; private set; }

    private int Points => channels["signal"].Length;

    public void Thin(int mostPoints)
    {
        if (mostPoints < FewestWithIntensities)
        {
            IsThinned |= channels.Remove("donor") & channels.Remove("acceptor");
        }

        if (Points > mostPoints)
        {
            // An even number of points, so that pairs stay together.
            int slots = mostPoints / 2, merged = 2 * (((Points - 1) / (2 * slots)) + 1);
            foreach (string name in channels.Keys.ToArray())
            {
                channels[name] = Extremes(channels[name], merged);
            }

            (stride, IsThinned) = (stride == 1 ? merged : stride * merged / 2, true);
        }
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteNumber("stride", stride);
        ReportData.WriteNumbers(json, "ranges", [signal.Low, signal.High, intensity.Low, intensity.High], 7);
        foreach ((string name, byte[] bytes) in channels)
        {
            json.WriteBase64String(name, bytes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] Quantize(ReadOnlySpan<double> values, SignalRange range)
    {
        byte[] bytes = new byte[values.Length];
        (double low, double scale) = (range.Low, 254 / range.Span);
        for (int t = 0; t < bytes.Length; t++)
        {
            bytes[t] = double.IsNaN(values[t]) ? (byte)0 : (byte)Math.Clamp(1.5 + ((values[t] - low) * scale), 1, 255);
        }

        return bytes;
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
