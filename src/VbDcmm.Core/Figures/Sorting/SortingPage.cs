using System.Buffers;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using VbDcmm.Cleaning;
using VbDcmm.Figures.Pooling;
using VbDcmm.Figures.Report;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Sorting;

/// <summary>
/// Writes the page on which traces are sorted by eye. Each trace's frames go to the stream as they come, so that none stays in memory.
/// The JSON writer escapes angle brackets, so no name can end a script element.
/// </summary>
internal sealed class SortingPage
{
    private static readonly SignalRange FretRange = new(-0.2, 1.2);

    private readonly Stream stream;
    private readonly TraceSelection? earlier;
    private readonly List<byte[]> rows = [];
    private readonly List<SignalRange> ranges = [];
    private readonly HashSet<(string Name, string? Condition)> names = [];
    private readonly HashSet<SelectionRow> carried = [];
    private readonly List<SelectionRow> rejected = [];

    // Names the browser's copy of the work, so that other traces, or another selection to carry on, never inherit it.
    private readonly XxHash128 fingerprint = new();

    /// <param name="stream">It is left open.</param>
    /// <param name="earlier">A selection to carry on. Its rows for other traces are saved again as they are.</param>
    public SortingPage(Stream stream, TraceSelection? earlier = null)
    {
        (this.stream, this.earlier) = (stream, earlier);
        Write($"{Assets.Head("Sort traces", "report.css", "sorter.css")}\n{Assets.Text("sorter.html")}");
    }

    public int TraceCount => rows.Count;

    /// <exception cref="VbDcmmException">The page has a trace of this name and condition already.</exception>
    public void Add(SortingEntry entry)
    {
        TimeTrace trace = entry.Trace;
        if (!names.Add((trace.Name, trace.Condition)))
        {
            throw new VbDcmmException(
                "DuplicateName",
                trace.Name,
                "An earlier trace has the same name and condition, so a selection could not tell them apart.",
                "Import all the files with one command, or give each import its own -Condition.");
        }

        SelectionRow? row = earlier?.Find(trace);
        if (row is not null)
        {
            carried.Add(row);
        }

        rows.Add(Json(json =>
        {
            WriteRow(json, (row ?? new(trace.Name) { Label = trace.Label }) with { Condition = trace.Condition });
            entry.WriteFigures(json);
        }));
        ranges.Add(entry.IsFret ? FretRange : entry.Range);
        fingerprint.Append(Json(json => WriteRow(json, (row ?? new(trace.Name)) with { Condition = trace.Condition })));
        fingerprint.Append(MemoryMarshal.AsBytes(trace.Signal.Span));
        WriteData("class=\"preview\"", Json(entry.Preview.Write));
    }

    /// <summary>Leaves a trace off the page. It is saved as rejected, unless the earlier selection has decided on it.</summary>
    public void Reject(TimeTrace trace)
    {
        if (earlier?.Find(trace) is not { Keep: not null } && names.Add((trace.Name, trace.Condition)))
        {
            SelectionRow? row = earlier?.Find(trace);
            carried.UnionWith(row is null ? [] : [row]);
            rejected.Add((row ?? new(trace.Name)) with { Condition = trace.Condition, Keep = false });
        }
    }

    /// <param name="selectionName">The name that the browser gives the saved selection.</param>
    public void Finish(string selectionName)
    {
        WriteData("id=\"data\"", Json(json =>
        {
            json.WriteString("fingerprint", Convert.ToHexString(fingerprint.GetCurrentHash()));

            // A page that carries on from a file starts from that file, whatever the browser has kept of an earlier page.
            json.WriteString("edition", earlier is null ? "" : Guid.NewGuid().ToString("N"));
            json.WriteString("selectionName", selectionName);
            ReportData.WriteColors(json);
            ReportData.WriteNumbers(json, "histogramRange", HistogramRange(), digits: 9);
            WriteRows(json, "traces", rows);
            IEnumerable<SelectionRow> others = rejected.Concat(earlier?.Rows.Except(carried) ?? []);
            WriteRows(json, "otherRows", others.Select(row => Json(other => WriteRow(other, row))));
        }));
        Write(Assets.Foot("selection.js", "histogram.js", "list.js", "sorter.js"));
    }

    private static byte[] Json(Action<Utf8JsonWriter> writeMembers)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer);
        json.WriteStartObject();
        writeMembers(json);
        json.WriteEndObject();
        json.Flush();
        return buffer.WrittenSpan.ToArray();
    }

    private static void WriteRows(Utf8JsonWriter json, string name, IEnumerable<byte[]> objects)
    {
        json.WriteStartArray(name);
        foreach (byte[] row in objects)
        {
            json.WriteRawValue(row, skipInputValidation: true);
        }

        json.WriteEndArray();
    }

    private static void WriteRow(Utf8JsonWriter json, SelectionRow row)
    {
        json.WriteString("name", row.Name);
        json.WriteString("condition", row.Condition);
        json.WriteStartObject("choice");
        json.WritePropertyName("keep");
        json.WriteRawValue(row.Keep switch { true => "true", false => "false", null => "null" });
        json.WritePropertyName("start");
        ReportData.WriteNumber(json, row.Start ?? double.NaN, digits: 10);
        json.WritePropertyName("end");
        ReportData.WriteNumber(json, row.End ?? double.NaN, digits: 10);
        json.WriteString("label", row.Label ?? "");
        json.WriteEndObject();
    }

    /// <summary>Wide enough for all but the wildest fiftieth of the traces, at each end.</summary>
    private double[] HistogramRange()
    {
        int wild = ranges.Count / 50;
        return [ranges.Select(range => range.Low).Order().ElementAt(wild), ranges.Select(range => range.High).OrderDescending().ElementAt(wild)];
    }

    private void WriteData(string attribute, byte[] json)
    {
        Write($"<script type=\"application/json\" {attribute}>");
        stream.Write(json);
        Write("</script>\n");
    }

    private void Write(string text) => stream.Write(Encoding.UTF8.GetBytes(text));
}
