using System.Text;
using VbDcmm.Formats.Readers;
using VbDcmm.Traces;

namespace VbDcmm.Formats;

/// <summary>Reads one file of any format into traces. Safe to call from many threads.</summary>
internal static class TraceReader
{
    public const string UnknownFormat = "UnknownFormat";

    // The first to recognise a file reads it. Formats with a signature of their own go before those that ask for the table.
    private static readonly ITraceFormat[] Formats =
    [
        new HaTracesFormat(),
        new HeaderTableFormat(), new OneColumnFormat(), new HammyPathFormat(), new StackedFormat(),
        new SignalColumnsFormat(), new HammyFormat(), new ColumnPairsFormat(),
    ];

    /// <summary>A bad file is a fault in the result, not an exception.</summary>
    public static FileTraces Read(TraceFile file, ImportOptions options, CancellationToken cancellation = default)
    {
        if (file.Fault is not null)
        {
            return new([], [file.Fault]);
        }

        TraceContent? content = null;
        try
        {
            // Checked before opening, since a named pipe has no length and would wait for a writer.
            content = new FileInfo(file.Path).Length == 0
                ? throw new VbDcmmException("EmptyFile", file.Path, "The file is empty.", "Export it again, or leave it out.")
                : new(file.Path, () => new FileStream(file.Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0), options, cancellation);
            return Read(content, file.Name);
        }
        catch (Exception thrown) when (thrown is VbDcmmException or IOException or UnauthorizedAccessException)
        {
            var fault = VbDcmmException.From(thrown, file.Path);
            return IsStray(file, fault, content) ? new([], [], $"Passed over {file.Path}: {fault.Cause}") : new([], [fault]);
        }
    }

    /// <summary>Reads text that is already in memory. A fault of the whole text is thrown.</summary>
    public static FileTraces ReadText(string text, string name, ImportOptions options, CancellationToken cancellation = default)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        return Read(new TraceContent(name, () => new MemoryStream(bytes), options, cancellation), name);
    }

    private static FileTraces Read(TraceContent content, string name)
    {
        ITraceFormat format = content.Options.Format == TraceFormat.Auto
            ? Formats.FirstOrDefault(format => format.Recognizes(content)) ?? throw Unrecognized(content)
            : Formats.First(format => format.Format == content.Options.Format);
        List<TimeTrace> traces = [];
        List<VbDcmmException> faults = [];
        HashSet<string> names = [];
        foreach (RawTrace raw in format.Read(content))
        {
            content.Cancellation.ThrowIfCancellationRequested();
            string own = raw.Label is null ? name : $"{name}/{raw.Label}";
            try
            {
                traces.Add(raw.ToTrace(names.Add(own) ? own : Distinct(own, names), content));
            }
            catch (VbDcmmException fault)
            {
                faults.Add(fault);
            }
        }

        return new(traces, faults);
    }

    private static string Distinct(string name, HashSet<string> names)
    {
        string numbered = FormattableString.Invariant($"{name} ({names.Count + 1})");
        return names.Add(numbered) ? numbered : Distinct(numbered, names);
    }

    private static VbDcmmException Unrecognized(TraceContent content) => content.Unknown(content.Table.HasHeader
        ? $"Its columns ({string.Join(", ", content.Table.Columns.Take(8).Select(column => column.Name))}) name no signal, nor donor and acceptor."
        : FormattableString.Invariant($"Its {content.Table.Width} columns have no names and fit no known layout."));

    /// <summary>Notes and other tables may end in .txt or .csv, but nothing binary or broken does, and a .dat is always meant as data.</summary>
    private static bool IsStray(TraceFile file, VbDcmmException fault, TraceContent? content) => !file.Named && (
        !TraceFiles.IsNamedLikeData(file.Path)
        || (fault.ErrorId == UnknownFormat && content?.Encoding is not null && Path.GetExtension(file.Path).ToUpperInvariant() is ".TXT" or ".CSV" or ".TSV"));
}
