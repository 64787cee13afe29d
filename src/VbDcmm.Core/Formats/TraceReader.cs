using System.Text;
using VbDcmm.Formats.Containers;
using VbDcmm.Formats.Delimited;
using VbDcmm.Formats.Photons;
using VbDcmm.Formats.Plausibility;
using VbDcmm.Formats.Readers;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Formats;

/// <summary>Reads one file of any format into traces. Safe to call from many threads.</summary>
internal static class TraceReader
{
    public const string UnknownFormat = "UnknownFormat";
    public const string PhotonFile = nameof(PhotonFile);

    // The first to recognise a file reads it. Formats with a signature of their own go before those that ask for the table.
    private static readonly ITraceFormat[] Formats =
    [
        new SpartanFormat(), new AbfFormat(), new TMavenFormat(), new PapylioFormat(), new OpenFretFormat(), new SmdFormat(), new MatlabFormat(),
        new ArrayFormat(), new HaTracesFormat(), new ScnFormat(), new DwtFormat(), new AtfFormat(), new LabViewFormat(),
        new IsmsFormat(TraceFormat.DeepFret), new IsmsFormat(TraceFormat.Isms), new MashFormat(), new TrackMateFormat(),
        new HeaderTableFormat(TraceFormat.Table), new HeaderTableFormat(TraceFormat.KinSoft), new OneColumnFormat(), new HammyPathFormat(),
        new StackedFormat(), new InferredFormat(), new SignalColumnsFormat(), new HammyFormat(), new ColumnPairsFormat(),
    ];

    /// <summary>A bad file is a fault in the result, not an exception.</summary>
    public static FileTraces Read(TraceFile file, ImportOptions options, CancellationToken cancellation = default)
    {
        if (file.Fault is not null)
        {
            return new([], [file.Fault]);
        }

        if (file is { CopyOf: not null, Named: false })
        {
            return new(
                [], [], $"Passed over {file.Path}: Its molecules are also in {Path.GetFileName(file.CopyOf)}. To read it instead, give its path or a -Filter.");
        }

        TraceContent? content = null;
        try
        {
            FileKinds.RefuseOtherKinds(file);

            // Checked before opening, since a named pipe has no length and would wait for a writer.
            content = new FileInfo(file.Path).Length == 0
                ? throw new VbDcmmException("EmptyFile", file.Path, "The file is empty.", "Export it again, or leave it out.")
                : new(file.Path, () => new FileStream(file.Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0), options, cancellation);
            RefusePhotons(content);
            if (file.CopyOf is not null)
            {
                content.Warnings.Add($"Its molecules are also in {Path.GetFileName(file.CopyOf)}, so they may be counted twice. "
                    + "Give only one of the two files.");
            }

            return Read(content, file.Name);
        }
        catch (Exception thrown) when (thrown is VbDcmmException or IOException or UnauthorizedAccessException)
        {
            var fault = VbDcmmException.From(thrown, file.Path);
            return FileKinds.IsStray(file, fault, content?.Encoding is not null) ? new([], [], $"Passed over {file.Path}: {fault.Cause}") : new([], [fault]);
        }
    }

    /// <summary>Reads text that is already in memory. A fault of the whole text is thrown.</summary>
    public static FileTraces ReadText(string text, string name, ImportOptions options, CancellationToken cancellation = default) =>
        ReadBytes(Encoding.UTF8.GetBytes(text), name, options, cancellation);

    public static FileTraces ReadBytes(byte[] bytes, string name, ImportOptions options, CancellationToken cancellation = default) =>
        Read(new TraceContent(name, () => new MemoryStream(bytes), options, cancellation), name);

    /// <summary>The traces of a table that another file holds.</summary>
    public static IEnumerable<RawTrace> ReadWithin(TraceContent table) =>
        Choose(table).Read(table).Select(trace => trace with { Warnings = [.. table.Warnings, .. trace.Warnings] });

    private static void RefusePhotons(TraceContent content)
    {
        // A text of photons starts with whole numbers alone, which spares most tables a second look.
        bool mayBe = content.Encoding is null || content.FirstLine.All(mark => char.IsAsciiDigit(mark) || mark is ' ' or '\t' or ',');
        if (mayBe && content.Options is { Format: TraceFormat.Auto, Datasets.Count: 0, Transpose: null } && PhotonFiles.Recognises(content.Source))
        {
            throw content.Fault(PhotonFile, "It holds photons for Import-PhotonStream, not frames.", "Read it with that cmdlet.");
        }
    }

    private static FileTraces Read(TraceContent content, string name, bool unpacked = false)
    {
        using (content)
        {
            try
            {
                FileTraces read = !unpacked && Container.Is(content) ? ReadParts(content, name) : Convert(Choose(content).Read(content), content, name);
                return read is { Traces: [], Faults: [], PassedOver: null }
                    ? throw content.Fault("EmptyFile", "It holds no traces.", "Export it again, or leave it out.")
                    : read;
            }
            catch (Exception fault) when (content.UsesLibrary && fault is not (VbDcmmException or OperationCanceledException))
            {
                throw content.Damaged($"It is damaged, or uses a feature that cannot be read ({fault.Message.TrimEnd('.')}).");
            }
        }
    }

    private static ITraceFormat Choose(TraceContent content)
    {
        ImportOptions options = content.Options;
        if (!options.ChoosesSignal && OwnOutput.IsTable(content.FirstLine))
        {
            throw content.Fault(UnknownFormat, "It is a table of results, not of traces.", "Read it with Import-Csv.");
        }

        if (options.Datasets.Count > 0 && content.Tree is not (null or Trees.JsonTree))
        {
            var papylio = new PapylioFormat();
            return options.Format != TraceFormat.Dataset && papylio.Recognizes(content) ? papylio : new ArrayFormat();
        }

        // A matrix in a MAT or HDF5 file has the layouts of a table.
        ITraceFormat? named = Formats.FirstOrDefault(format => format.Format == options.Format);
        return (named is TableFormat && content.Encoding is null && content.Tree is not null ? null : named)
            ?? Formats.FirstOrDefault(format => format.Recognizes(content))
            ?? throw Unrecognized(content);
    }

    private static FileTraces ReadParts(TraceContent content, string name)
    {
        List<(string? Name, TraceContent? Content)> parts = Container.Parts(content);
        List<TimeTrace> traces = [];
        List<VbDcmmException> faults = [];
        List<string> notes = [];
        foreach ((string? sheet, TraceContent? part) in parts)
        {
            if (part is null)
            {
                notes.Add($"Passed over the hidden sheet '{sheet}' of {content.Source}. To read it, name it in -Dataset.");
                continue;
            }

            try
            {
                FileTraces read = Read(part, parts.Count > 1 ? $"{name}/{sheet}" : name, unpacked: true);
                traces.AddRange(read.Traces);
                faults.AddRange(read.Faults);
                notes.AddRange(read.PassedOver is null ? [] : [read.PassedOver]);
            }
            catch (VbDcmmException fault) when (parts.Count > 1)
            {
                if (fault.ErrorId == UnknownFormat)
                {
                    notes.Add($"Passed over the sheet '{sheet}' of {content.Source}: {fault.Cause}");
                }
                else
                {
                    faults.Add(new(fault.ErrorId, $"{content.Source} ({sheet})", fault.Cause, fault.Remedy, fault.Line));
                }
            }
        }

        return traces.Count + faults.Count == 0 && parts.Count != 1
            ? throw content.Unknown("None of its sheets holds traces.")
            : new(traces, faults, notes.Count > 0 ? string.Join(' ', notes) : null);
    }

    private static FileTraces Convert(IEnumerable<RawTrace> stored, TraceContent content, string name)
    {
        List<TimeTrace> traces = [];
        List<VbDcmmException> faults = [];
        DistinctNames names = new(StringComparer.Ordinal);
        List<RawTrace> all = DeadChannel.Drop([.. stored.Take(ReadLimits.Traces + 1)], content);
        ReadLimits.CheckTraces(content.Source, all.Count);
        long gapFrames = 0, mostGapFrames = ReadLimits.FileGapFrames(all.Sum(raw => (long)raw.RowCount));
        int excluded = 0;
        for (int place = 0; place < all.Count; place++)
        {
            content.Cancellation.ThrowIfCancellationRequested();
            RawTrace raw = all[place];
            try
            {
                string own = names.Take(raw.Label is null ? name : $"{name}/{raw.Label}");
                if (content.Options.UseSelection && raw.IsExcluded)
                {
                    excluded++;
                    continue;
                }

                traces.Add(raw.ToTrace(own, content) with { PlaceInSource = place });
                gapFrames += traces[^1].RecordedFrames - raw.FirstFrame - raw.RowCount;
            }
            catch (VbDcmmException fault)
            {
                faults.Add(fault);
            }

            if (gapFrames > mostGapFrames)
            {
                throw content.Fault(
                    "LimitExceeded",
                    Invariant($"The jumps in its time would add more than {mostGapFrames:N0} missing frames."),
                    "If its rows are in order and evenly spaced give -TimeColumn 0; otherwise split the file.");
            }
        }

        string? passedOver = excluded > 0 ? Invariant($"Passed over {excluded} trace(s) that {content.Source} marks as excluded.") : null;
        return new(AlternatingLasers.Part(traces, content.Options.Excitation), faults, passedOver);
    }

    private static VbDcmmException Unrecognized(TraceContent content)
    {
        if (content.Tree is { } tree)
        {
            return content.Fault(
                UnknownFormat,
                $"What it holds ({string.Join(", ", tree.Fields.Take(8))}) fits no known layout of traces.",
                "If it holds traces, save them as a table in text.");
        }

        // One slip of the hand can keep a table from its layout.
        NumberTable table = content.Table;
        Column? spoilt = table.Columns.FirstOrDefault(column => !column.IsWords && column.FirstText is not null);
        string slip = spoilt?.FirstText is { } bad ? Invariant($" '{bad.Text}' on line {bad.Line} is not a number.") : "";
        return content.Unknown(table.HasHeader
            ? $"Its columns ({string.Join(", ", table.Columns.Take(8).Select(column => column.Name))}) name no signal, nor donor and acceptor.{slip}"
            : Invariant($"Its {table.Width} columns have no names and fit no known layout.{slip}"));
    }
}
