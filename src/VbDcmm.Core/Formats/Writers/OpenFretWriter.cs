using System.IO.Compression;
using System.Text.Json;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Writers;

/// <summary>
/// OpenFRET's JSON, zipped if the name ends in .zip. Its schema allows only numbers, so a missing value is 0, and listed in the channel's metadata.
/// </summary>
internal sealed class OpenFretWriter : TraceWriter
{
    public const string MissingFrames = "missing_frames";

    private const int FlushBytes = 1 << 16;

    private readonly AtomicFile file;
    private readonly ZipArchive? zip;
    private readonly Stream? entry;
    private readonly Utf8JsonWriter json;
    private bool hasMissing;

    public OpenFretWriter(string path, bool overwrite, CancellationToken cancellation) : base(cancellation)
    {
        file = new(path, overwrite);
        string title = Path.GetFileNameWithoutExtension(path.EndsWith(".json.zip", StringComparison.OrdinalIgnoreCase) ? path[..^4] : path);
        zip = path.EndsWith(".zip", StringComparison.OrdinalIgnoreCase) ? new(file.Stream, ZipArchiveMode.Create, leaveOpen: true) : null;

        // OpenFRET's reader looks inside for the archive's own name, less .zip.
        entry = zip?.CreateEntry(Path.GetFileNameWithoutExtension(path)).Open();
        if (zip is not null && !path.EndsWith(".json.zip", StringComparison.Ordinal))
        {
            Warnings.Add($"OpenFRET's own readers expect a name that ends in .json.zip, such as {title}.json.zip. For them, export it again under that name.");
        }

        json = new(entry ?? file.Stream);
        json.WriteStartObject();
        json.WriteString("title", title);
        json.WriteStartArray("traces");
    }

    public override void Add(TimeTrace trace)
    {
        json.WriteStartObject();
        json.WriteStartArray("channels");
        Channel("donor", trace.Donor, trace.FrameTime);
        Channel("acceptor", trace.Acceptor, trace.FrameTime);
        Channel("direct_acceptor", trace.DirectAcceptor, trace.FrameTime);
        Channel(trace.Donor is null ? "signal" : "fret", trace.Signal, trace.FrameTime);
        Channel("idealized", trace.Idealized, trace.FrameTime);
        json.WriteEndArray();
        json.WriteStartObject("metadata");
        json.WriteString("name", trace.Name);
        Text("condition", trace.Condition);
        Text("replicate", trace.Replicate);
        if (!trace.Variables.IsEmpty)
        {
            json.WriteStartObject("variables");
            trace.Variables.Names.ToList().ForEach(name => json.WriteNumber(name, trace.Variables[name]));
            json.WriteEndObject();
        }

        Text("unit", trace.SignalUnit);
        json.WriteNumber("first_frame", trace.FirstFrame);
        json.WriteEndObject();
        json.WriteEndObject();
    }

    public override IReadOnlyList<string> Commit()
    {
        json.WriteEndArray();
        json.WriteEndObject();
        json.Dispose();
        entry?.Dispose();
        zip?.Dispose();
        file.Commit();
        if (hasMissing)
        {
            Warnings.Add($"OpenFRET has no missing values, so they are written as 0 and listed as {MissingFrames} in each channel's metadata.");
        }

        return [file.Path];
    }

    public override void Dispose() => file.Dispose();

    private void Channel(string type, FrameSeries? data, double? frameTime)
    {
        if (data is null)
        {
            return;
        }

        Cancellation.ThrowIfCancellationRequested();
        json.WriteStartObject();
        json.WriteString("channel_type", type);
        if (frameTime is { } exposure)
        {
            json.WriteNumber("exposure_time", exposure);
        }

        Numbers("data", data.Select(value => double.IsFinite(value) ? value : 0));
        if (!data.All(double.IsFinite))
        {
            hasMissing = true;
            json.WriteStartObject("metadata");
            Numbers(MissingFrames, Enumerable.Range(0, data.Count).Where(t => !double.IsFinite(data[t])).Select(t => (double)t));
            json.WriteEndObject();
        }

        json.WriteEndObject();
        json.Flush();
    }

    private void Numbers(string name, IEnumerable<double> values)
    {
        json.WriteStartArray(name);
        foreach (double value in values)
        {
            json.WriteNumberValue(value);
            if (json.BytesPending > FlushBytes)
            {
                Cancellation.ThrowIfCancellationRequested();
                json.Flush();
            }
        }

        json.WriteEndArray();
    }

    private void Text(string name, string? text)
    {
        if (text is not null)
        {
            json.WriteString(name, text);
        }
    }
}
