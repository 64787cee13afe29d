using VbDcmm.Formats.Trees;

namespace VbDcmm.Formats.Readers;

/// <summary>The MAT-files of ebFRET (a struct array "series", or a matrix "traces") and vbFRET (cell arrays "data" and "FRET", or a saved session).</summary>
internal sealed class MatlabFormat : ITraceFormat
{
    public TraceFormat Format => TraceFormat.Matlab;

    public bool Recognizes(TraceContent content) =>
        content.IsMatlab && content.Tree is { } root && (IsSession(root) || HasCells(CellHolder(root)) || root["traces"]?.Numbers is not null);

    public IEnumerable<RawTrace> Read(TraceContent content)
    {
        Node root = Recognizes(content) ? content.Tree! : throw content.Damaged("It is no MAT-file with the variable series, data, FRET or traces.");
        return IsSession(root) ? Session(content, root) : HasCells(CellHolder(root)) ? Cells(content, CellHolder(root)) : Table(content, root["traces"]!);
    }

    private static Node CellHolder(Node root) => root["session_settings"]?["dat"] ?? root;

    private static Node? Intensities(Node holder) => holder["data"] ?? holder["raw"];

    private static bool IsSession(Node root) => root["series"]?.Items.FirstOrDefault() is { } first && (first["signal"] ?? first["donor"]) is not null;

    private static bool HasCells(Node root) => (Intensities(root) ?? root["FRET"])?.Items.FirstOrDefault()?.Numbers is not null;

    private static IEnumerable<RawTrace> Session(TraceContent content, Node root)
    {
        var series = new NamedSeries(content);
        string[] channels = ["donor", "acceptor", "signal"];
        return series.Each(root["series"]!.Items, trace =>
        {
            (string, double[]? Values)[] named = [.. channels.Where(name => trace[name] is not null).Select(name => (name, trace[name]!.Vector))];
            bool isEmpty = named.All(entry => entry.Values is []);
            RawTrace raw = series.Trace([.. named.Where(entry => isEmpty || entry.Values is not [])], trace["time"]?.Vector);
            (double, double) crop = (trace["crop"]?["min"]?.Number - 1 ?? 0, trace["crop"]?["max"]?.Number ?? double.MaxValue);
            return raw with { Selection = trace["exclude"]?.Number > 0 ? (0, 0) : crop };
        });
    }

    private static IEnumerable<RawTrace> Cells(TraceContent content, Node root)
    {
        Node[] data = [.. (Intensities(root) ?? root["FRET"])!.Items];
        Node[]? Beside(string name) => root[name]?.Items.ToArray() is { } cells && cells.Length == data.Length ? cells : null;
        Node[]? fret = Intensities(root) is null ? null : Beside("FRET"), labels = Beside("labels"), paths = Beside("path");
        var series = new NamedSeries(content);
        return series.Each(Enumerable.Range(0, data.Length), n =>
        {
            Matrix? cell = data[n].Numbers;
            double[][]? pair = Intensities(root) is null ? null : cell?.Series(2);
            List<(string, double[]?)> named = pair is [var donor, var acceptor] ? [("donor", donor), ("acceptor", acceptor)]
                : cell?.Series(1) is [var signal] ? [("signal", signal)] : throw content.Damaged("Its cell is neither two series of numbers nor one.");
            if (named.Count == 2 && fret?[n].Vector is { Length: > 0 } stored)
            {
                named.Add(("FRET", stored));
            }

            if (paths?[n].Vector is { } path && path.Length == named[0].Item2!.Length)
            {
                named.Add(("idealized", path));
            }

            return series.Trace(named) with { Label = labels?[n].Name };
        });
    }

    /// <summary>A matrix may be stacked or side by side, just as a text file may.</summary>
    private static IEnumerable<RawTrace> Table(TraceContent content, Node matrix)
    {
        var array = new NamedArray("traces", matrix);
        return array.Count > 1 ? new ArrayTraces(content, []).ReadAsTable(array) : throw content.Unknown("It holds no table of numbers.");
    }
}
