using VbDcmm.Formats.Trees;

namespace VbDcmm.Formats.Readers;

/// <summary>The single-molecule dataset (SMD), in JSON or a MAT-file: data, each with an id, an index and values.</summary>
internal sealed class SmdFormat : ITraceFormat
{
    public TraceFormat Format => TraceFormat.Smd;

    public bool Recognizes(TraceContent content) => Datasets(content).Length > 0;

    public IEnumerable<RawTrace> Read(TraceContent content)
    {
        (string Name, Node Set)[] datasets = Datasets(content) is { Length: > 0 } found
            ? found
            : throw content.Damaged("It has no data with values, as an SMD has.");
        return datasets.SelectMany(dataset => Traces(content, dataset.Set).Select(trace => trace.Within(datasets.Length > 1 ? dataset.Name : null)));
    }

    /// <summary>The whole file, or else those of its variables that are datasets.</summary>
    private static (string, Node)[] Datasets(TraceContent content)
    {
        static bool IsDataset(Node? node) => node?["data"]?.Items.Take(10).Any(trace => trace["values"] is not null) == true;
        return content.Tree is not { } root ? []
            : IsDataset(root) ? [("", root)]
            : [.. root.Fields.Take(100).Where(name => IsDataset(root[name])).Select(name => (name, root[name]!))];
    }

    private static IEnumerable<RawTrace> Traces(TraceContent content, Node dataset)
    {
        string[] columns = dataset["columns"]?.Text is { } one
            ? [one]
            : [.. dataset["columns"]?.Items.Select(column => column.Name ?? column.Items.FirstOrDefault()?.Name ?? "") ?? []];
        var series = new NamedSeries(content);
        return series.Each(dataset["data"]!.Items, trace =>
        {
            Node values = trace["values"] ?? throw content.Damaged("It has no values.");
            (string, double[]?)[] named = values.Fields.Any()
                ? [.. values.Fields.Select(name => (name, values[name]?.Vector))]
                : [.. columns.Zip((columns.Length > 0 ? values.Numbers?.Series(columns.Length) : null)
                    ?? throw content.Damaged("Its values are not numbers that fit the file's columns."))];
            double[]? index = trace["index"] is { } stored ? stored.Vector : null;

            // The default id is a hash, which makes a worse name than the trace's number.
            return series.Trace(named, index) with { Label = trace["id"]?.Name is { } id && !(id.Length >= 32 && id.All(char.IsAsciiHexDigit)) ? id : null };
        });
    }
}
