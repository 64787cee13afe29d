using System.Text.RegularExpressions;
using VbDcmm.Formats.Delimited;
using VbDcmm.Formats.Readers;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Formats;

/// <summary>What the user knows about files of dwells. Times are in seconds.</summary>
internal sealed record DwellOptions(double? DeadTime = null, double? CriticalTime = null, bool Burst = false)
{
    public TimeUnit TimeUnit { get; init; }

    public string? Condition { get; init; }

    public VariableSet Variables { get; init; } = VariableSet.Empty;
}

/// <summary>Reads an SCN file, a QuB .dwt file or a table into one list of dwells.</summary>
internal static partial class DwellReader
{
    private const int LevelLimit = SchemeDraft.LevelLimit;

    // No recording spans more dead times than this, and the tables of densities grow with the logarithm of the longest dwell.
    private const double LongestDwell = 1e13;

    private static readonly Interval Gap = new(0, 0);

    public static DwellList Read(TraceFile file, DwellOptions options, CancellationToken cancellation = default) =>
        file.Fault is not null ? throw file.Fault
        : new FileInfo(file.Path).Length == 0 ? throw new VbDcmmException("EmptyFile", file.Path, "The file is empty.", "Export it again, or leave it out.")
        : Read(file.Path, file.Name, () => new FileStream(file.Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0), options, cancellation);

    public static DwellList Read(string source, string name, Func<Stream> open, DwellOptions options, CancellationToken cancellation = default)
    {
        using var content = new TraceContent(source, open, new(), cancellation);
        bool isScn = ScnFile.Recognizes(content);
        int leftOut = 0;
        (List<Interval> intervals, double? sampling) = isScn ? (FromScn(ScnFile.Read(content), out leftOut), null)
            : new DwtFormat().Recognizes(content) ? FromDwt(content)
            : (FromTable(content, options.TimeUnit), null);
        double[] durations = [.. intervals.Where(interval => interval is { Level: > 0, Unusable: false, Duration: > 0 }).Select(interval => interval.Duration)];
        double deadTime = ChooseDeadTime(content, durations, options.DeadTime, sampling);
        DwellList list = new DwellRule(deadTime, options.CriticalTime, options.Burst).Apply(name, intervals, cutAtEnds: !isScn);
        if (list.LevelCount > LevelLimit || !(list.Durations.DefaultIfEmpty().Max() < LongestDwell * deadTime))
        {
            throw content.Fault(
                "InvalidDwells", Invariant($"It has more than {LevelLimit} levels, or a dwell of over {LongestDwell:G1} dead times."), "Check its columns, and -DeadTime.");
        }

        return list.GroupCount == 0 ? throw NoDwells(content) : list with
        {
            Source = source,
            Condition = options.Condition,
            Variables = options.Variables,
            IntervalCount = list.IntervalCount + leftOut,
            Warnings = new([.. content.Warnings]),
        };
    }

    private static VbDcmmException NoDwells(TraceContent content) =>
        content.Fault("NoDwells", "No usable dwell is left in it.", "Check that -DeadTime and -CriticalTime are in seconds, such as 30e-6.");

    private static double ChooseDeadTime(TraceContent content, double[] durations, double? given, double? sampling)
    {
        double shortest = durations.Length > 0 ? durations.Min() : throw NoDwells(content);
        double deadTime = given ?? shortest;

        // A dwell of n whole samples lasted n - 1/2 to n + 1/2 of them, so the dead time lies between two whole numbers.
        if (sampling is double step && durations.All(duration => Math.Abs((duration / step) - Math.Round(duration / step)) < 0.01))
        {
            deadTime = (Math.Max(1, Math.Ceiling((deadTime / step) - 0.01)) - 0.5) * step;
            if (given is double asked && Math.Abs(asked - deadTime) > 0.01 * step)
            {
                content.Warnings.Add(Invariant($"Its dwells are whole samples, so the dead time was set between two of them, to {deadTime:G4} s."));
            }
        }

        if (given is null)
        {
            content.Warnings.Add(Invariant(
                $"The dead time was taken from its shortest interval, as {deadTime:G4} s. If longer events may have been missed, give -DeadTime."));
        }

        return deadTime;
    }

    /// <summary>The end of a scanned record is where the user stopped: its last shut time has no length, and later openings are left out.</summary>
    private static List<Interval> FromScn(ScnFile file, out int leftOut)
    {
        int count = file.IsSimulated ? file.Durations.Length : Array.LastIndexOf(file.Amplitudes, 0) + 1;
        leftOut = file.Durations.Length - count;
        return [.. Enumerable.Range(0, count).Select(i => new Interval(
            file.Amplitudes[i] == 0 ? 1 : 2, file.Durations[i], file.Unusable[i] || (i == count - 1 && !file.IsSimulated), file.Amplitudes[i]))];
    }

    private static (List<Interval> Intervals, double? Sampling) FromDwt(TraceContent content)
    {
        List<DwtFormat.Segment> segments = DwtFormat.Segments(content, needsSampling: false);
        int firstClass = DwtFormat.HasDarkClass(segments[0].Means) ? 1 : 0;
        if (firstClass == 1)
        {
            content.Warnings.Add("Its class 0 is at a FRET of about 0, and was taken as dark: those dwells are gaps, and class 1 is level 1.");
        }

        List<Interval> intervals = [];
        foreach (DwtFormat.Segment segment in segments)
        {
            DwtFormat.RequireWhole(segment, content);
            intervals.AddRange(segment.Dwells.Select(dwell =>
                new Interval((int)Math.Clamp(dwell.Class + 1 - firstClass, 0, LevelLimit + 1), dwell.Milliseconds / 1000)));
            intervals.Add(Gap);
        }

        return (intervals, segments.All(segment => segment.Sampling == segments[0].Sampling) ? segments[0].Sampling / 1000 : null);
    }

    private static List<Interval> FromTable(TraceContent content, TimeUnit unit)
    {
        NumberTable table = content.Encoding is null ? throw Unknown(content, "It is neither an SCN file nor text.") : content.Table;
        (Column durations, Column levels) = ChooseColumns(content, table);
        double perUnit = SecondsPerUnit(content, durations, unit);
        Column? record = table.Columns.FirstOrDefault(column => column.Meaning.Role == ColumnRole.Trace || SegmentHeading().IsMatch(column.Name));
        bool isAmplitude = AmplitudeHeading().IsMatch(levels.Name);
        int shift = levels.Values.Contains(0) || levels.Name.Equals("class", StringComparison.OrdinalIgnoreCase) ? 1 : 0;
        List<Interval> intervals = [];
        for (int row = 0; row < table.RowCount; row++)
        {
            (double duration, double level) = (durations.Values[row], levels.Values[row]);
            if (!(duration >= 0 && double.IsFinite(duration + level) && (isAmplitude || (double.IsInteger(level) && level >= 0))))
            {
                throw content.Fault("InvalidNumber", "It is not a level and a duration.", "Mend the line.", table.Lines[row]);
            }

            intervals.AddRange(row > 0 && record?.TextAt(row) != record?.TextAt(row - 1) ? [Gap] : []);
            intervals.Add(new(isAmplitude ? (level == 0 ? 1 : 2) : (int)Math.Min(level + shift, LevelLimit + 1), duration * perUnit));
        }

        return intervals;
    }

    private static (Column Durations, Column Levels) ChooseColumns(TraceContent content, NumberTable table)
    {
        Column? Named(Regex heading) => table.Columns.FirstOrDefault(column => heading.IsMatch(column.Name));
        if (Named(DurationHeading()) is { } durations && (Named(LevelHeading()) ?? Named(StateHeading()) ?? Named(AmplitudeHeading())) is { } levels)
        {
            return (durations, levels);
        }

        Column[] classes = [.. table.Columns.Where(column => column.Values.ToArray().All(value => double.IsInteger(value) && value is >= 0 and <= LevelLimit))];
        return !table.HasHeader && table.Width == 2 && classes is [var only]
            ? (table.Columns.First(column => column != only), only)
            : throw Unknown(content, "It has no columns of durations and levels.");
    }

    private static double SecondsPerUnit(TraceContent content, Column durations, TimeUnit given)
    {
        string stated = DurationHeading().Match(durations.Name).Groups["unit"].Value;
        return FrameTimes.Seconds(1, given == TimeUnit.Auto ? FrameTimes.ParseUnit(stated) : given) ?? throw content.Fault(
            "NoTimeUnit", "It does not say in what unit of time its durations are.", "Give -TimeUnit, such as s or ms, or name the column like 'duration (ms)'.");
    }

    private static VbDcmmException Unknown(TraceContent content, string cause) => content.Fault(
        TraceReader.UnknownFormat, cause, "Give an SCN file, a .dwt file, or a table with the columns Level and Duration. Read raw signals with Import-TimeTrace.");

    [GeneratedRegex(@"^\s*(?:duration|dwell[ _]?time|dwell|lifetime|length|interval)s?[\s_(\[/]*(?:in )?(?<unit>\p{L}*)[)\]\s]*$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex DurationHeading();

    [GeneratedRegex(@"^\s*(?:level|class|open)\s*$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex LevelHeading();

    [GeneratedRegex(@"^\s*state\s*$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex StateHeading();

    [GeneratedRegex(@"^\s*(?:amplitude|current)\b", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex AmplitudeHeading();

    [GeneratedRegex(@"^\s*(?:segment|sweep|record)\s*$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SegmentHeading();
}
