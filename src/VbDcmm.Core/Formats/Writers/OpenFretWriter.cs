using System.IO.Compression;
using System.Text.Json;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Writers;

/// <summary>OpenFRET's JSON, zipped if the name ends in .zip. A missing value is null.</summary>
internal sealed class OpenFretWriter : TraceWriter
{
    private const int FlushBytes = 1 << 16;

    private readonly AtomicFile file;
    private readonly ZipArchive? zip;
    private readonly Stream? entry;
    private readonly Utf8JsonWriter json;

    public OpenFretWriter(string path, bool overwrite, CancellationToken cancellation) : base(cancellation)
    {
        file = new(path, overwrite);
        string title = Path.GetFileNameWithoutExtension(path.EndsWith(".json.zip", StringComparison.OrdinalIgnoreCase) ? path[..^4] : path);
        zip = path.EndsWith(".zip", StringComparison.OrdinalIgnoreCase) ? new(file.Stream, ZipArchiveMode.Create, leaveOpen: true) : null;
        entry = zip?.CreateEntry($"{title}.json").Open();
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
        json.WriteString("condition", trace.Condition);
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
        json.WritePropertyName("exposure_time");
        Number(frameTime ?? double.NaN);
        json.WriteStartArray("data");
        foreach (double value in data.Span)
        {
            Number(value);
            if (json.BytesPending > FlushBytes)
            {
                Cancellation.ThrowIfCancellationRequested();
                json.Flush();
            }
        }

        json.WriteEndArray();
        json.WriteEndObject();
        json.Flush();
    }

    private void Number(double value)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumberValue(value);
        }
        else
        {
            json.WriteNullValue();
        }
    }
}
