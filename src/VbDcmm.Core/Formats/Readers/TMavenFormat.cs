using VbDcmm.Formats.Trees;
using static System.FormattableString;

namespace VbDcmm.Formats.Readers;

/// <summary>tMAVEN's HDF5: groups marked as SMD, whose data/raw is [molecule, frame, colour].</summary>
internal sealed class TMavenFormat : ITraceFormat
{
    private const int MostObjects = 10_000;

    public TraceFormat Format => TraceFormat.TMaven;

    public bool Recognizes(TraceContent content) => Groups(content).Count > 0;

    public IEnumerable<RawTrace> Read(TraceContent content)
    {
        List<(string Path, Node Group)> groups = Groups(content) is { Count: > 0 } found
            ? found
            : throw content.Damaged("It has no HDF5 group whose format is SMD.");
        return groups.SelectMany(entry => Traces(content, entry.Group).Select(trace => trace.Within(groups.Count > 1 ? entry.Path : null)));
    }

    private static List<(string, Node)> Groups(TraceContent content)
    {
        List<(string, Node)> groups = [];
        Queue<(string Path, Hdf5Node Node)> waiting = new(content.Tree is Hdf5Node root && !content.IsMatlab ? [("", root)] : []);

        // Links may lead in a circle.
        for (int seen = 0; waiting.TryDequeue(out (string Path, Hdf5Node Node) next);)
        {
            content.Cancellation.ThrowIfCancellationRequested();
            if ("SMD".Equals(next.Node.Attribute("format"), StringComparison.OrdinalIgnoreCase))
            {
                groups.Add((next.Path.TrimStart('/'), next.Node));
                continue;
            }

            foreach (string name in next.Node.Fields)
            {
                waiting.Enqueue(++seen <= MostObjects
                    ? ($"{next.Path}/{name}", (Hdf5Node)next.Node[name]!)
                    : throw ReadLimits.Exceeded(content.Source, "HDF5 objects", MostObjects));
            }
        }

        return groups;
    }

    private static IEnumerable<RawTrace> Traces(TraceContent content, Node group)
    {
        if (group["data"]?["raw"] is not Hdf5Node { Shape: [var molecules, > 0 and var frames, > 0 and <= 16 and var colours] } raw
            || raw.Flat() is not { } values)
        {
            throw content.Damaged("Its data/raw is not an array of numbers by molecule, frame and colour.");
        }

        double[]? Window(string name) => group["tMAVEN"]?[name] is not { } list ? null
            : list.Vector is { } ends && ends.Length == molecules ? ends : throw content.Damaged($"Its {name} does not have one number for each molecule.");
        double[]? pre = Window("pre_list"), post = Window("post_list");
        string[] names = colours == 1 ? ["signal"] : ["donor", "acceptor", .. Enumerable.Range(3, colours - 2).Select(colour => Invariant($"colour {colour}"))];
        var series = new NamedSeries(content);
        return series.Each(Enumerable.Range(0, molecules), m =>
        {
            int first = m * frames * colours, length = UnpaddedLength(values.AsSpan(first, frames * colours), colours, mayBeZeros: molecules > 1);
            RawTrace trace = series.Trace([.. names.Select((name, c) => (name, StoredNumbers.Strided(values, first + c, colours, length)))]);
            return trace with { Selection = (pre?[m] ?? 0, post?[m] ?? length) };
        });
    }

    /// <summary>
    /// Shorter traces are padded with NaN or with zeros. Photon counts have zeros of their own, but no run that is far longer than the others.
    /// </summary>
    private static int UnpaddedLength(ReadOnlySpan<double> values, int colours, bool mayBeZeros)
    {
        values = values[..(values.LastIndexOfAnyExcept(double.NaN) + 1)];
        int end = values.LastIndexOfAnyExcept(0) + 1, longest = 0, run = 0;
        foreach (double value in values[..end])
        {
            run = value == 0 ? run + 1 : 0;
            longest = Math.Max(longest, run);
        }

        bool padded = mayBeZeros && values.Length - end > 2 * longest;
        return ((padded ? end : values.Length) + colours - 1) / colours;
    }
}
