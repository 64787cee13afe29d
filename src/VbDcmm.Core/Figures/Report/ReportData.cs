using System.Globalization;
using System.Text.Json;
using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Pooling;
using VbDcmm.Results;

namespace VbDcmm.Figures.Report;

/// <summary>The traces as JSON for table.js. The writer escapes angle brackets, so no name can end the script element.</summary>
internal static class ReportData
{
    public static void Write(ReportBuilder report, Stream stream, CancellationToken cancellation)
    {
        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        json.WriteString("signalName", Lettering.Clean(report.SignalName ?? report.Pools.SignalName));
        WriteTexts(json, "conditions", report.Pools.All.Select(pool => pool.Condition ?? ""));
        WriteColors(json);
        json.WriteStartArray("traces");
        for (int i = 0; i < report.Rows.Count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            (TraceSummary trace, int[] warnings) = report.Rows[i];
            json.WriteStartArray();
            json.WriteStringValue(Lettering.Clean(trace.Name));
            foreach (int count in
                (int[])[report.Pools.IndexOf(trace.Condition), trace.FrameCount, trace.LevelCount, trace.TransitionCount, trace.StateCount, trace.SwitchCount])
            {
                json.WriteNumberValue(count);
            }

            foreach (double? value in
                (double?[])[trace.SignalToNoise, trace.EvidenceGain, trace.DTotal, trace.Reliable is null ? null : trace.Reliable.Value ? 1 : 0, trace.Overlap])
            {
                WriteNumber(json, value ?? double.NaN, 4);
            }

            WriteNumbers(json, null, Array.ConvertAll(warnings, index => (double)index), 4);
            if (report.Details.All[i] is { } detail)
            {
                WriteDetail(json, detail);
            }

            json.WriteEndArray();
            if (json.BytesPending > 1 << 16)
            {
                json.Flush();
            }
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    /// <summary>The states' colours, then the donor's and the acceptor's.</summary>
    public static void WriteColors(Utf8JsonWriter json) =>
        WriteTexts(json, "colors", Enumerable.Range(1, 8).Select(Palette.State).Append(Palette.Donor).Append(Palette.Acceptor).Select(Palette.Hex));

    public static void WriteNumbers(Utf8JsonWriter json, string? name, ReadOnlySpan<double> values, int digits)
    {
        if (name is not null)
        {
            json.WritePropertyName(name);
        }

        json.WriteStartArray();
        foreach (double value in values)
        {
            WriteNumber(json, value, digits);
        }

        json.WriteEndArray();
    }

    private static void WriteDetail(Utf8JsonWriter json, TraceDetail detail)
    {
        json.WriteStartObject();
        detail.Preview.Write(json);
        WriteNumbers(json, "models", detail.Models, 4);
        WriteTexts(json, "warnings", detail.Warnings);
        json.WriteStartArray("rates");
        foreach (KineticRate rate in detail.Rates)
        {
            WriteNumbers(json, null, [rate.State ?? 0, rate.From, rate.To, rate.Rate, rate.Lower, rate.Upper, rate.EventCount], 9);
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    /// <summary>JSON has no NaN or infinity: the first is null, and the second a number too large to hold.</summary>
    public static void WriteNumber(Utf8JsonWriter json, double value, int digits) => json.WriteRawValue(
        double.IsNaN(value) ? "null" : double.IsInfinity(value) ? (value > 0 ? "1e999" : "-1e999")
            : value.ToString($"G{digits}", CultureInfo.InvariantCulture), skipInputValidation: true);

    public static void WriteTexts(Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (string text in texts)
        {
            json.WriteStringValue(Lettering.Clean(text));
        }

        json.WriteEndArray();
    }
}
