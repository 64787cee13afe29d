using System.Text.RegularExpressions;
using VbDcmm.Formats.Delimited;

namespace VbDcmm.Formats.Events;

/// <summary>Which columns of a table of events hold what. There are durations, or starts, or both.</summary>
/// <param name="Level">Numbers, amplitudes or words.</param>
/// <param name="Duration">How long each event lasts.</param>
/// <param name="Start">When it starts.</param>
internal sealed partial record EventColumns(Column Level, Column? Duration, Column? Start)
{
    // Headings without their units and marks, the most telling first.
    private static readonly string[] Durations =
        ["duration", "dwelltime", "dwell", "eventduration", "dwellduration", "dur", "lifetime", "length", "interval"];

    private static readonly string[] Levels = ["level", "class", "open", "isopen", "state"];
    private static readonly string[] Amplitudes = ["amplitude", "amplitud", "amp", "meanamplitude", "current", "meancurrent", "conductance"];
    private static readonly string[] Starts = ["start", "starttime", "eventstarttime", "eventstart", "eventst", "tstart", "onset", "begin", "time", "t"];
    private static readonly string[] Ends = ["end", "endtime", "eventendtime", "eventend", "tend", "tstop", "stop", "stoptime"];
    private static readonly string[] Segments = ["segment", "sweep", "record", "recording", "episode", "trial", "patch", "cell", "cluster", "burst"];

    /// <summary>Names by which the table's reader knows the row of headings from a row of units.</summary>
    public static IEnumerable<string> Headings => [.. Durations, .. Amplitudes, "dwell time"];

    public Column? End { get; private init; }

    /// <summary>A change in any of these starts a new segment.</summary>
    public Column[] Keys { get; private init; } = [];

    public bool HasAmplitudes { get; private init; }

    /// <summary>The unit of time that the layout or another column implies.</summary>
    public TimeUnit Unit { get; private init; }

    /// <summary>SCAN's flags, in which 8 marks an unusable duration.</summary>
    public Column? Flags { get; private init; }

    /// <summary>Clampfit's letters, among which A marks an accepted event.</summary>
    public Column? Acceptance { get; private init; }

    public static EventColumns Of(TraceContent content, DwellOptions options)
    {
        NumberTable table = content.Table;
        Column? Chosen(string? choice, string parameter) => choice is null ? null : table[ColumnChoice.Find(
            content, [.. table.Columns.Select(column => column.Name)], choice, parameter, [.. table.Columns.Select(column => column.Number)])];
        Column? duration = Chosen(options.DurationColumn, "-DurationColumn"), level = Chosen(options.LevelColumn, "-LevelColumn");
        return (table.HasHeader ? ByName(table, duration, level) : ByValue(table, duration, level)) ?? throw content.Fault(
            TraceReader.UnknownFormat,
            "It has no columns of durations and levels.",
            "Give -DurationColumn and -LevelColumn. If it is a raw signal, use Import-TimeTrace and ConvertTo-DwellList.");
    }

    /// <summary>By the first name that fits. Seconds go before numbers of frames.</summary>
    public static Column? Named(NumberTable table, params string[] names) =>
        names.SelectMany(name => table.Columns.Where(column => !column.IsBlank && Split(column.Name).Name.TrimEnd('s') == name.TrimEnd('s'))
            .OrderBy(column => UnitOf(column) == TimeUnit.Frames)).FirstOrDefault();

    /// <summary>Auto if the heading states none, and null if it states one that is not understood.</summary>
    public static TimeUnit? UnitOf(Column column) => ParseUnit(Split(column.Name).Unit);

    private static EventColumns? ByName(NumberTable table, Column? duration, Column? level)
    {
        level ??= Named(table, [.. Levels, .. Amplitudes]);
        duration ??= Named(table, Durations);
        Column? start = Named(table, Starts) is { } times && times != duration ? times : null;
        if (level is null || (duration ?? start) is null)
        {
            return null;
        }

        bool isClampfit = Named(table, "search") is not null && Named(table, "trace") is not null;
        TimeUnit? stated = Named(table, "unit")?.FirstText is { } cell ? ParseUnit(cell.Text) : null;
        return new(level, duration, start)
        {
            End = Named(table, Ends),
            Keys = [.. table.Columns.Where(column => column != level && column != duration && IsKey(column))],
            HasAmplitudes = Amplitudes.Contains(Split(level.Name).Name.TrimEnd('s')) || Quantities.UnitIn(level.Name) is not null || IsMeasured(level),
            Unit = stated ?? (isClampfit ? TimeUnit.Milliseconds : TimeUnit.Auto),
            Acceptance = isClampfit ? Named(table, "state") : null,
        };
    }

    private static EventColumns? ByValue(NumberTable table, Column? duration, Column? level)
    {
        bool unchosen = (duration ?? level) is null;

        // TAC: segment, time, the currents before and after, the level after, and one more.
        if (unchosen && table.Width == 6 && IsWhole(table[0]) && table[1].IsClock() && IsWhole(table[4]) && IsMeasured(table[2]))
        {
            return new(table[4], null, table[1]) { Keys = [table[0]], Unit = TimeUnit.Seconds };
        }

        // SCAN: duration, amplitude, flags.
        if (unchosen && table.Width == 3 && IsMeasured(table[0]) && !table[0].IsClock() && table[1].Values.Contains(0)
            && IsWhole(table[2]) && table[2].Values.Contains(0) && table[2].Stillness() > 0.5)
        {
            return new(table[1], table[0], null) { Flags = table[2], HasAmplitudes = true, Unit = TimeUnit.Seconds };
        }

        if (table.Width == 2)
        {
            level ??= table.Columns.Where(column => duration is null ? MayBeLevels(column) : column != duration).ToArray() is [var only] ? only : null;
            duration ??= table.Columns.FirstOrDefault(column => column != level && !column.IsClock());
        }

        return level is null || duration is null ? null : new(level, duration, null) { HasAmplitudes = IsMeasured(level) || !IsSmall(level) };
    }

    private static bool IsKey(Column column) => column.Meaning.Role is ColumnRole.Trace
        || Segments.Any(name => Split(column.Name).Name is var own && own.StartsWith(name, StringComparison.Ordinal)
            && own[name.Length..] is "" or "s" or "number" or "num" or "no" or "nr" or "id" or "index");

    private static bool MayBeLevels(Column column) => column.IsWords || (IsWhole(column) && IsSmall(column)) || column.Values.ToArray().Any(value => value < 0);

    private static bool IsWhole(Column column) => column.Values.ToArray().All(double.IsInteger);

    private static bool IsSmall(Column column) => column.Values.ToArray().All(value => value is >= 0 and <= Kinetics.Schemes.SchemeDraft.LevelLimit);

    /// <summary>A lone fraction among the numbers of levels is a slip.</summary>
    private static bool IsMeasured(Column column) =>
        column.Values.ToArray().Count(value => double.IsFinite(value) && !double.IsInteger(value)) > Math.Max(1, column.Values.Length / 4);

    private static TimeUnit? ParseUnit(string text) =>
        text.Trim().ToLowerInvariant() is "sample" or "samples" or "points" ? TimeUnit.Frames : FrameTimes.ParseUnit(text);

    /// <summary>"Dwell Time (ms)", "dwell_time_ms" and "DwellTime in ms" all give "dwelltime" and "ms".</summary>
    private static (string Name, string Unit) Split(string heading)
    {
        string[] parts = heading.Split(['(', '[', '\uff08'], 2);
        List<string> words = [.. Words().Matches(parts[0]).Select(match => match.Value.ToLowerInvariant()).Where(word => word != "in")];
        if (parts.Length == 1 && words.Count > 1 && (ParseUnit(words[^1]) is not null || Quantities.UnitIn(heading) is not null))
        {
            return (string.Concat(words[..^1]), words[^1]);
        }

        return (string.Concat(words), parts.Length == 1 ? "" : parts[1].Split(')', ']', '\uff09')[0].Trim());
    }

    [GeneratedRegex(@"\b[fpn]A\b|(?<=_)[fpn]A\b|\p{Lu}+(?!\p{Ll})|\p{L}\p{Ll}*")]
    private static partial Regex Words();
}
