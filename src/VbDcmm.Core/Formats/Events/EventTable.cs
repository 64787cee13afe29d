using System.Text.RegularExpressions;
using VbDcmm.Formats.Delimited;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Formats.Events;

/// <summary>Reads a table with a row for each event or each transition: ours, Clampfit's, TAC's, SCAN's, or anybody's.</summary>
internal sealed partial class EventTable(TraceContent content, DwellOptions options, EventColumns columns)
{
    private const int UnusableFlag = 8, FewestSamples = 10;

    private NumberTable Table => content.Table;

    /// <summary>A record for each condition that the table names.</summary>
    public static List<EventRecord> Read(TraceContent file, DwellOptions options)
    {
        bool inEvents = false;
        string? EventLine(string line) => inEvents ? line : (inEvents = line.Trim('"', ' ', '\t', ',', ';') == "Events") ? "" : null;
        TraceContent content = TacHeading().IsMatch(file.HeadText) ? file.Own(file.WithLines(EventLine)) : file;
        List<EventRecord> records = new EventTable(content, options, EventColumns.Of(content, options)).Records();
        file.Warnings.AddRange(content == file ? [] : content.Warnings);
        return records;
    }

    private List<EventRecord> Records()
    {
        EventClock? clock = columns.Start is { } start ? new(Numbers(start), SecondsPerUnit(start)) : null;
        string[] conditions = Table.Columns.FirstOrDefault(column => column.Meaning.Role == ColumnRole.Condition) is { } named
            ? Texts(named)
            : [.. Enumerable.Repeat("", Table.RowCount)];
        bool[] opens = SegmentStarts(conditions);
        double[] durations = Durations(clock, opens);
        EventLevels levels = Levels(durations);
        var rows = new EventRows(levels.Numbers, durations, opens)
        {
            Clock = clock,
            AreTransitions = (columns.Duration ?? columns.End) is null,
            Censored = EventColumns.Named(Table, "censored") is { } censored
                ? Array.ConvertAll(Texts(censored), text => text.ToUpperInvariant() is "TRUE" or "1" or "YES")
                : null,
            Unusable = columns.Flags is { } flags ? Array.ConvertAll(Numbers(flags), flag => ((int)flag & UnusableFlag) != 0)
                : columns.Acceptance is { IsWords: true } letters ? Array.ConvertAll(Texts(letters), text => !text.Contains('A'))
                : new bool[Table.RowCount],
        };
        MarkEmptyRows(rows);
        RequireSequence(rows);
        return [.. Enumerable.Range(0, Table.RowCount).GroupBy(row => conditions[row]).Select(alike =>
            rows.Record(alike) with { Condition = alike.Key.Length > 0 ? alike.Key : null, Amplitudes = levels.Amplitudes })];
    }

    /// <summary>A column that changes in every row numbers the events, not the segments.</summary>
    private bool[] SegmentStarts(string[] conditions)
    {
        string[][] keys = [conditions, .. columns.Keys.Select(Texts).Where(key => key.Zip(key.Skip(1)).Any(pair => pair.First == pair.Second))];

        // A label may stand only in the first row of its segment.
        return [.. Enumerable.Range(0, Table.RowCount).Select(row => row == 0 || keys.Any(key => key[row] != key[row - 1] && key[row].Length > 0))];
    }

    /// <summary>In seconds. The last transition of a segment starts no interval, and has NaN.</summary>
    private double[] Durations(EventClock? clock, bool[] opens)
    {
        double[] durations;
        if ((columns.Duration ?? columns.End) is { } column)
        {
            double unit = SecondsPerUnit(column);
            durations = [.. Numbers(column).Select((value, row) => (value * unit) - (column == columns.Duration ? 0 : clock![row]))];
        }
        else
        {
            for (int row = 1; row < opens.Length; row++)
            {
                opens[row] |= clock![row] < clock[row - 1];
            }

            durations = [.. opens.Select((_, row) => row + 1 == opens.Length || opens[row + 1] ? double.NaN : clock![row + 1] - clock[row])];
        }

        return Array.FindIndex(durations, duration => duration < 0 || double.IsInfinity(duration)) is >= 0 and var bad
            ? throw content.Fault("InvalidNumber", "Its duration is negative or endless.", "Mend the line.", Table.Lines[bad])
            : durations;
    }

    private EventLevels Levels(double[] durations)
    {
        Column column = columns.Level;
        if (column.IsWords)
        {
            // A first row with a slip in its number looks like a heading to the table's reader.
            string[] words = Texts(column);
            string[] above = Table.Preamble.TakeLast(1).Where(line => !Dialect.IsComment(line))
                .SelectMany(line => line.Split(',', ';', '\t', ' ', '"', '|')).ToArray();
            return above.Intersect(words).Any(word => word.Length > 0) && !above.Contains(column.Name)
                ? throw content.Fault("InvalidNumber", "Its first event has no number for its time.", "Mend the line.", Table.Lines[0] - 1)
                : EventLevels.OfWords(words, Table.Lines, content);
        }

        double[] values = Numbers(column);
        if (columns.Flags is not null)
        {
            return new(Array.ConvertAll(values, amplitude => amplitude == 0 ? 1 : 2), ValueList<double>.Empty);
        }

        if (columns.HasAmplitudes)
        {
            return EventLevels.OfAmplitudes(values, durations, options.ShutLevel, content);
        }

        return Array.FindIndex(values, value => !double.IsInteger(value)) is >= 0 and var bad
            ? throw content.Fault("InvalidNumber", "Its level is not a whole number.", "Mend the line.", Table.Lines[bad])
            : EventLevels.OfNumbers(values, column == EventColumns.Named(Table, "class"), options.ShutLevel, content);
    }

    /// <summary>An empty row with one level on both sides is a gap. With no times to go by, all the others then are too.</summary>
    private void MarkEmptyRows(EventRows rows)
    {
        int[] below = [.. Enumerable.Range(1, Table.RowCount - 1).Where(row => Table.Lines[row] > Table.Lines[row - 1] + 1 && !rows.Opens[row])];
        if (below.Length == 0 || 2 * below.Length > Table.RowCount)
        {
            return;
        }

        if (rows.Clock is not null)
        {
            Array.ForEach(below, row => rows.Opens[row] = rows.Levels[row] == rows.Levels[row - 1] && !rows.AreTransitions);
            return;
        }

        bool part = below.Any(row => rows.Levels[row] == rows.Levels[row - 1]);
        Array.ForEach(below, row => rows.Opens[row] = part);
        content.Warnings.Add(Invariant($"Empty rows or comments stand in {below.Length} place(s). ")
            + (part ? "They were taken as gaps in the record." : "They were passed over. If they mark gaps, add a column Segment."));
    }

    /// <summary>Rows that mostly repeat their level are samples, or have been sorted or filtered.</summary>
    private void RequireSequence(EventRows rows)
    {
        int repeats = Enumerable.Range(1, Table.RowCount - 1).Count(row => !rows.Opens[row] && rows.Levels[row] == rows.Levels[row - 1]);
        bool mayRepeat = (rows.AreTransitions && !columns.HasAmplitudes) || columns.Level.IsWords;
        bool isSampled = rows.AreTransitions && columns.HasAmplitudes && Table.RowCount > FewestSamples
            && !rows.Durations.Any(time => time > 2 * rows.Durations[0] || time < rows.Durations[0] / 2);
        if (isSampled || rows.Levels.Distinct().Count() < 2 || (2 * repeats > Table.RowCount && (!mayRepeat || Table.RowCount - repeats <= 2)))
        {
            throw content.Fault(
                "InvalidDwells",
                "Its rows do not go from level to level, as the events of a record do.",
                "Give all the events in their order, or another -LevelColumn. If it is a raw signal, use Import-TimeTrace and ConvertTo-DwellList.");
        }
    }

    private double SecondsPerUnit(Column column)
    {
        TimeUnit? stated = new[] { column, columns.Duration, columns.Start, columns.End }.OfType<Column>().Select(EventColumns.UnitOf)
            .FirstOrDefault(unit => unit != TimeUnit.Auto, columns.Unit);
        TimeUnit? own = EventColumns.UnitOf(column), unit = options.TimeUnit == TimeUnit.Auto ? stated : options.TimeUnit;
        if (own > TimeUnit.Auto && own != unit)
        {
            content.Warnings.Add($"The file gives '{column.Name}' in {own}, but -TimeUnit {unit} is used.");
        }

        return unit == TimeUnit.Frames
            ? options.FrameTime ?? throw content.Fault("NoFrameTime", "Its times are numbers of samples.", "Give -FrameTime, in seconds.")
            : FrameTimes.Seconds(1, unit) ?? throw content.Fault(
                "NoTimeUnit",
                "It does not say in what unit of time its durations are.",
                "Give -TimeUnit, such as s or ms (for samples: Frames, with -FrameTime), or name the column like 'duration (ms)'.");
    }

    private double[] Numbers(Column column)
    {
        double[] values = column.Values.ToArray();
        return Array.FindIndex(values, value => !double.IsFinite(value)) is >= 0 and var bad
            ? throw content.Fault("InvalidNumber", Invariant($"It has no number in column {column.Number}."), "Mend the line.", Table.Lines[bad])
            : values;
    }

    /// <summary>The table's reader keeps the words only of a column that names the traces, so it is asked again with that choice.</summary>
    private string[] Texts(Column column)
    {
        if (!column.KeepsText && column.FirstText is not null)
        {
            using var again =
                new TraceContent(content.Source, content.Open, content.Options with { TraceColumn = Invariant($"{column.Number}") }, content.Cancellation);
            column = again.Table.RowCount == Table.RowCount && again.Table.Columns.FirstOrDefault(other => other.Number == column.Number) is { } kept
                ? kept
                : throw content.Fault("InvalidNumber", "Some of its rows have words but no numbers.", "Mend or remove them.");
        }

        return [.. Enumerable.Range(0, Table.RowCount).Select(column.TextAt)];
    }

    [GeneratedRegex(@"\A\W*[0-9]+\W+File\b")]
    private static partial Regex TacHeading();
}
