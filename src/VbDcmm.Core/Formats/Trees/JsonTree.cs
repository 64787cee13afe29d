using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using VbDcmm.Formats.Delimited;

namespace VbDcmm.Formats.Trees;

/// <summary>A value in a JSON file.</summary>
internal sealed class JsonTree(JsonElement element) : Node
{
    public override IEnumerable<string> Fields => element.ValueKind == JsonValueKind.Object ? element.EnumerateObject().Select(field => field.Name) : [];

    public override IEnumerable<Node> Items => element.ValueKind switch
    {
        JsonValueKind.Array => element.EnumerateArray().Select(item => new JsonTree(item)),
        JsonValueKind.Object => [this],
        _ => [],
    };

    public override string? Text => element.ValueKind == JsonValueKind.String ? element.GetString() : null;

    public override Matrix? Numbers
    {
        get
        {
            if (element.ValueKind != JsonValueKind.Array || element.GetArrayLength() == 0 || element[0].ValueKind != JsonValueKind.Array)
            {
                return element.ValueKind != JsonValueKind.Null && VectorOf(element) is { } vector ? new(vector, vector.Length) : null;
            }

            double[]?[] rows = [.. element.EnumerateArray().Select(VectorOf)];
            return rows.All(row => row is not null && row.Length == rows[0]!.Length)
                ? new([.. Enumerable.Range(0, rows[0]!.Length).SelectMany(column => rows.Select(row => row![column]))], rows.Length)
                : null;
        }
    }

    public override Node? this[string field] => element.ValueKind == JsonValueKind.Object
        ? element.EnumerateObject().Where(entry => entry.Name.Equals(field, StringComparison.OrdinalIgnoreCase))
            .Select(entry => new JsonTree(entry.Value)).LastOrDefault()
        : null;

    public static Node Open(TraceContent content)
    {
        ReadOnlyMemory<byte> bytes = content.ReadAll();
        if (!Utf8.IsValid(bytes.Span))
        {
            Encoding encoding = TextEncoding.Detect(bytes.Span) ?? throw content.Damaged("It starts as JSON, but not all of it is text.");
            bytes = Encoding.UTF8.GetBytes(encoding.GetString(bytes.Span));
        }

        bytes = bytes.Span.StartsWith("\ufeff"u8) ? bytes[3..] : bytes;
        var options = new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip, MaxDepth = ReadLimits.Nesting };
        try
        {
            return new JsonTree(content.Own(JsonDocument.Parse(WithoutNaN(bytes), options)).RootElement);
        }
        catch (JsonException fault)
        {
            throw content.Damaged($"It is not valid JSON: {fault.Message.Split(" LineNumber:")[0]}", fault.LineNumber + 1);
        }
    }

    private static double[]? VectorOf(JsonElement element)
    {
        if (element.ValueKind != JsonValueKind.Array)
        {
            return NumberOf(element) is { } only ? [only] : null;
        }

        var values = new double[element.GetArrayLength()];
        int count = 0;
        foreach (JsonElement item in element.EnumerateArray())
        {
            if (NumberOf(item) is not { } value)
            {
                return null;
            }

            values[count++] = value;
        }

        return values;
    }

    /// <summary>MATLAB's JSONlab writes a missing value as "_NaN_".</summary>
    private static double? NumberOf(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.Number => element.TryGetDouble(out double value) ? value : double.NaN,
        JsonValueKind.Null => double.NaN,
        JsonValueKind.String
            when NumberText.Parse(element.GetString()!.Replace("_", "", StringComparison.Ordinal).Trim(), '.', out double value) != CellKind.Text => value,
        _ => null,
    };

    /// <summary>Python writes NaN and Infinity bare, which JSON forbids. They become null.</summary>
    private static ReadOnlyMemory<byte> WithoutNaN(ReadOnlyMemory<byte> json)
    {
        ReadOnlySpan<byte> bytes = json.Span;
        if (bytes.IndexOf("NaN"u8) < 0 && bytes.IndexOf("Infinity"u8) < 0)
        {
            return json;
        }

        using var mended = new MemoryStream(bytes.Length);
        bool quoted = false;
        for (int at = 0, length; at < bytes.Length; at += length)
        {
            ReadOnlySpan<byte> rest = bytes[at..];
            int word = quoted ? 0 : rest.StartsWith("NaN"u8) ? 3 : rest.StartsWith("Infinity"u8) ? 8 : rest.StartsWith("-Infinity"u8) ? 9 : 0;
            length = word > 0 ? word : rest is [(byte)'\\', _, ..] ? 2 : 1;
            quoted ^= rest[0] == '"';
            mended.Write(word > 0 ? "null"u8 : rest[..length]);
        }

        return mended.GetBuffer().AsMemory(0, (int)mended.Length);
    }
}
