using VbDcmm.Formats.Containers;
using VbDcmm.Formats.Events;
using VbDcmm.Formats.Readers;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Formats;

/// <summary>What the user knows about files of dwells. Times are in seconds.</summary>
internal sealed record DwellOptions(double? DeadTime = null, double? CriticalTime = null, bool Burst = false)
{
    public TimeUnit TimeUnit { get; init; }

    public double? FrameTime { get; init; }

    public string? DurationColumn { get; init; }

    public string? LevelColumn { get; init; }

    /// <summary>From 1 for the file's lowest level.</summary>
    public int? ShutLevel { get; init; }

    public char? Delimiter { get; init; }

    public char? DecimalSeparator { get; init; }

    public string? Condition { get; init; }

    public string? Replicate { get; init; }

    public VariableSet Variables { get; init; } = VariableSet.Empty;
}

/// <summary>Reads an SCN file, a QuB .dwt file or a table of events. Each sheet, and each condition that a table names, gives a list.</summary>
internal static class DwellReader
{
    // No recording spans more dead times than this, and the tables of densities grow with the logarithm of the longest dwell.
    private const double LongestDwell = 1e13;

    public static List<DwellList> Read(TraceFile file, DwellOptions options, CancellationToken cancellation = default) =>
        file.Fault is not null ? throw file.Fault
        : new FileInfo(file.Path).Length == 0 ? throw new VbDcmmException("EmptyFile", file.Path, "The file is empty.", "Export it again, or leave it out.")
        : Read(file.Path, file.Name, () => new FileStream(file.Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0), options, cancellation);

    public static List<DwellList> Read(string source, string name, Func<Stream> open, DwellOptions options, CancellationToken cancellation = default)
    {
        var layout = new ImportOptions
        {
            Transpose = false,
            Delimiter = options.Delimiter,
            DecimalSeparator = options.DecimalSeparator,
            SignalColumns = [.. new[] { options.DurationColumn, options.LevelColumn }.OfType<string>(), .. EventColumns.Headings],
        };
        using var content = new TraceContent(source, open, layout, cancellation);
        try
        {
            return Container.Is(content) ? FromParts(content, name, options) : Lists(content, name, options);
        }
        catch (Exception fault) when (content.UsesLibrary && fault is not (VbDcmmException or OperationCanceledException))
        {
            throw content.Damaged($"It is damaged, or uses a feature that cannot be read ({fault.Message.TrimEnd('.')}).");
        }
    }

    private static List<DwellList> FromParts(TraceContent content, string name, DwellOptions options)
    {
        List<(string? Name, TraceContent? Content)> parts = Container.Parts(content);
        List<DwellList> lists = [];
        List<string> notes = [];
        foreach ((string? sheet, TraceContent? part) in parts)
        {
            try
            {
                notes.AddRange(part is null ? [$"Passed over the hidden sheet '{sheet}'."] : []);
                lists.AddRange(part is null ? [] : Lists(content.Own(part), parts.Count > 1 ? $"{name}/{sheet}" : name, options));
            }
            catch (VbDcmmException fault) when (parts.Count > 1)
            {
                notes.Add($"Passed over the sheet '{sheet}': {fault.Cause} {fault.Remedy}");
            }
        }

        return lists is [var first, .. var others]
            ? [first with { Warnings = new([.. first.Warnings, .. notes]) }, .. others]
            : throw content.Fault(TraceReader.UnknownFormat, $"None of its sheets holds dwells. {string.Join(' ', notes)}".Trim(), "Check its sheets.");
    }

    private static List<DwellList> Lists(TraceContent content, string name, DwellOptions options)
    {
        List<EventRecord> records = ScnFile.Recognizes(content) ? [FromScn(ScnFile.Read(content))]
            : new DwtFormat().Recognizes(content) ? [FromDwt(content, options)]
            : content.Encoding is not null ? EventTable.Read(content, options)
            : throw content.Fault(
                TraceReader.UnknownFormat, "It is neither an SCN file nor a table.", "If it is a raw signal, use Import-TimeTrace and ConvertTo-DwellList.");
        return records.ConvertAll(record => Resolve(record, content, records.Count > 1 ? $"{name}/{record.Condition}" : name, options));
    }

    private static DwellList Resolve(EventRecord record, TraceContent content, string name, DwellOptions options)
    {
        string[] leftOut = [.. record.LeftOut.Where(kind => kind.Count > 0).Select(kind => Invariant($"{kind.Count} {kind.Reason}"))];
        List<string> warnings = [.. content.Warnings, .. leftOut];
        double[] durations = Lengths(record.Intervals) is [_, ..] some ? some : throw NoDwells(content);
        double? frameTime = FrameTime(durations, options.FrameTime ?? record.FrameTime);
        if (options.FrameTime is double given && frameTime != given)
        {
            warnings.Add(Invariant($"Its durations are not whole multiples of -FrameTime {given}, so that was not taken as their sampling."));
        }

        List<Interval> intervals = frameTime is double step
            ? record.Intervals.ConvertAll(interval => interval.Level == 0 ? interval : interval with { Duration = Math.Round(interval.Duration / step) * step })
            : record.Intervals;
        double deadTime = DeadTime(options.DeadTime, Lengths(intervals).DefaultIfEmpty(durations[0]).Min(), frameTime, warnings);
        DwellList list = new DwellRule(deadTime, options.CriticalTime, options.Burst).Apply(name, intervals, cutAtEnds: false);
        if (!(list.Durations.DefaultIfEmpty().Max() < LongestDwell * deadTime))
        {
            throw content.Fault("InvalidDwells", Invariant($"It has a dwell of over {LongestDwell:G1} dead times."), "Check its columns, and -DeadTime.");
        }

        return list.LevelCount > SchemeDraft.LevelLimit ? throw EventLevels.TooMany(content) : list.GroupCount == 0 ? throw NoDwells(content) : list with
        {
            Source = content.Source,
            Condition = options.Condition ?? record.Condition,
            Replicate = options.Replicate,
            Variables = options.Variables,
            FrameTime = frameTime,
            Amplitudes = record.Amplitudes,
            IntervalCount = list.IntervalCount + record.LeftOut.Sum(kind => kind.Count),
            Omissions = new([.. leftOut, .. list.Omissions]),
            Warnings = new([.. warnings.Distinct()]),
        };
    }

    /// <summary>The durations that say how brief an event can be seen: a gap may cut a dwell to any length.</summary>
    private static double[] Lengths(List<Interval> intervals)
    {
        bool IsGap(int place) => place < 0 || place == intervals.Count || intervals[place].Level == 0;
        Interval[] whole = [.. intervals.Where((interval, place) => !(interval.StartsCut && IsGap(place - 1)) && !(interval.EndsCut && IsGap(place + 1)))];
        return [.. (whole.Any(Counts) ? whole : [.. intervals]).Where(Counts).Select(interval => interval.Duration)];

        static bool Counts(Interval interval) => interval is { Level: > 0, Unusable: false, Duration: > 0 };
    }

    private static double? FrameTime(double[] durations, double? stated) =>
        stated is double step && durations.Average(duration => Math.Abs((duration / step) - Math.Round(duration / step))) < 0.1 && durations.Min() > step / 2
            ? step
            : SampleGrid.Of(durations);

    private static double DeadTime(double? given, double shortest, double? frameTime, List<string> warnings)
    {
        double deadTime = frameTime is double step ? DwellRule.BetweenSamples(given ?? shortest, step) : given ?? shortest;
        if (given is null)
        {
            warnings.Add(
                Invariant($"The dead time was taken from its shortest interval, as {deadTime:G4} s. If longer events may have been missed, give -DeadTime."));
        }
        else if (Math.Abs(deadTime - given.Value) > 0.02 * deadTime)
        {
            warnings.Add(Invariant($"Its dwells are whole samples, so the dead time was set between two of them, to {deadTime:G4} s."));
        }

        return deadTime;
    }

    private static VbDcmmException NoDwells(TraceContent content) =>
        content.Fault("NoDwells", "No usable dwell is left in it.", "Check that -DeadTime and -CriticalTime are in seconds, such as 30e-6.");

    /// <summary>The end of a scanned record is where the user stopped: its last shut time has no length, and later openings are left out.</summary>
    private static EventRecord FromScn(ScnFile file)
    {
        int count = file.IsSimulated ? file.Durations.Length : Array.LastIndexOf(file.Amplitudes, 0) + 1;
        return new([.. Enumerable.Range(0, count).Select(i => new Interval(
            file.Amplitudes[i] == 0 ? 1 : 2, file.Durations[i], file.Unusable[i] || (i == count - 1 && !file.IsSimulated), file.Amplitudes[i]))])
        {
            LeftOut = [(file.Durations.Length - count, "opening(s) follow the last shut time, where the scan stopped, and are left out.")],
        };
    }

    private static EventRecord FromDwt(TraceContent content, DwellOptions options)
    {
        List<DwtFormat.Segment> segments = DwtFormat.Segments(content, needsSampling: false);
        segments.ForEach(segment => DwtFormat.RequireWhole(segment, content));
        int firstClass = DwtFormat.HasDarkClass(segments[0].Means) ? 1 : 0;
        double[] classes = [.. segments.SelectMany(segment => segment.Dwells, (_, dwell) => dwell.Class - firstClass)];
        if (!classes.Any(number => number >= 0))
        {
            throw NoDwells(content);
        }

        int? shutLevel = options.ShutLevel ?? ClassAtZero(segments[0].Means[firstClass..], content);
        int[] levels = EventLevels.OfNumbers(Array.ConvertAll(classes, number => Math.Max(0, number)), countsFromZero: true, shutLevel, content).Numbers;
        var rows = new EventRows(
            [.. levels.Select((level, row) => classes[row] < 0 ? 0 : level)],
            [.. segments.SelectMany(segment => segment.Dwells, (_, dwell) => dwell.Milliseconds / 1000)],
            [.. segments.SelectMany(segment => segment.Dwells.Select((_, place) => place == 0))])
        {
            Exclusion = firstClass == 1 ? "dwell(s) are in class 0, which is at a FRET of about 0, and were taken as dark: they are gaps. Class 1 is level 1."
                : "dwell(s) are in class -1 or on the far side of the shut class, and are gaps.",
        };
        return rows.Record(Enumerable.Range(0, classes.Length)) with
        {
            FrameTime = segments.TrueForAll(segment => segment.Sampling == segments[0].Sampling) ? segments[0].Sampling / 1000 : null,
        };
    }

    /// <summary>Class 0 is shut by custom. But classes that rise with an inward current end with the shut one.</summary>
    private static int? ClassAtZero(double[] means, TraceContent content)
    {
        if (means is not [.., var below, var last] || !(below < last && Math.Abs(last) < Math.Abs(below) / 2))
        {
            return null;
        }

        content.Warnings.Add("Its last class is at about zero, and was taken as shut. If class 0 is, give -ShutLevel 1.");
        return means.Length;
    }
}
