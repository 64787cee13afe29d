using System.Runtime.CompilerServices;
using VbDcmm.Formats.Writers;
using static System.FormattableString;

namespace VbDcmm.Formats.Delimited;

/// <summary>The columns of one molecule. It needs a signal, or donor and acceptor.</summary>
internal sealed record Channels(Column? Signal = null, Column? Donor = null, Column? Acceptor = null, Column? DirectAcceptor = null, Column? Idealized = null)
{
    public string? Label { get; init; }

    /// <summary>Its own time column, where the molecules do not share one.</summary>
    public Column? Time { get; init; }

    public static Channels OfSignal(Column column) => new(column) { Label = column.Name.Length > 0 ? column.Name : null };
}

/// <summary>What a table's columns mean. A text format only has to say this; the cutting into traces is the same for all.</summary>
/// <param name="Sets">The molecules that stand side by side.</param>
/// <param name="Time">The time or frame column that they share.</param>
internal sealed record TableLayout(IReadOnlyList<Channels> Sets, Column? Time = null)
{
    /// <summary>The columns that tell apart molecules that stand one below another.</summary>
    public IReadOnlyList<Column> Keys { get; init; } = [];

    /// <summary>Whether the first row holds the molecules' numbers.</summary>
    public bool HasLabelRow { get; init; }

    /// <summary>The original numbers of the frames, from 0. Only our own export is known to count so.</summary>
    public Column? FrameNumbers { get; init; }

    /// <summary>The signal's unit, row by row, in our own export.</summary>
    public Column? Units { get; init; }

    public Column? Replicates { get; init; }

    public Column? Variables { get; init; }

    public IEnumerable<RawTrace> Read(TraceContent content) => ColumnChoice.Overrule(this, content).Cut(content);

    private static TimeUnit? UnitOf(Column? time) => time?.Meaning.Role == ColumnRole.Frame ? TimeUnit.Frames : FrameTimes.ParseUnit(time?.Meaning.Unit ?? "");

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[]? Gather(TraceContent content, Column? column, int[] rows, int count)
    {
        if (column?.FirstText is { } bad)
        {
            string remedy = bad.Text.AsSpan().Count(':') > 1
                ? "Write times as 2024-03-01 10:00:00.5, or give -TimeColumn 0 and -FrameTime."
                : "Mend it, write NaN for a missing value, or give -DecimalSeparator.";
            throw content.Fault("InvalidNumber", Invariant($"'{bad.Text}' in column {column.Number} is not a number."), remedy, bad.Line);
        }

        if (column is null)
        {
            return null;
        }

        ReadOnlySpan<double> values = column.Values;
        var gathered = new double[count];
        for (int i = 0; i < count; i++)
        {
            gathered[i] = rows[i] < 0 ? double.NaN : values[rows[i]];
        }

        return gathered;
    }

    /// <summary>Beside longer traces, a tail of blanks, of NaN or of zero in both channels is padding.</summary>
    private static int UnpaddedLength(Channels set, int[] rows) => 1 + Array.FindLastIndex(rows, row => row >= 0 && (set.Signal is { } signal
        ? !double.IsNaN(signal.Values[row])
        : set.Donor!.Values[row] is not (0 or double.NaN) || set.Acceptor!.Values[row] is not (0 or double.NaN)));

    private IEnumerable<RawTrace> Cut(TraceContent content)
    {
        NumberTable table = content.Table;
        Column? condition = Keys.FirstOrDefault(key => key.Meaning.Role == ColumnRole.Condition);
        bool keepsEmptyRows = Keys.Count == 0 && (Sets[0].Time ?? Time) is null && EmptyRowRule.AreFrames(content);
        if (!content.Options.ChoosesSignal && Sets is [{ Signal: { Meaning.Role: ColumnRole.Donor or ColumnRole.Acceptor, Name.Length: > 1 } lone }])
        {
            content.Warnings.Add($"It has no second channel, so '{lone.Name}' itself is the signal, not FRET. If that is meant, give -SignalColumn.");
        }

        List<(string? Key, int[] Rows)> groups = Keys.Count > 0
            ? RowGroups.ByKey(content, Keys)
            : [(null, RowGroups.All(table, HasLabelRow ? 1 : 0, keepsEmptyRows))];
        if (Time is { Name.Length: > 0 })
        {
            RowGroups.SortByTime(content, groups, Time);
        }

        string?[] units = [.. Sets.Select(set => Quantities.UnitIn(set.Signal?.Name))];
        foreach ((string? key, int[] rows) in groups)
        {
            for (int s = 0; s < Sets.Count; s++)
            {
                Channels set = Sets[s];
                int count = Sets.Count > 1 ? UnpaddedLength(set, rows) : rows.Length;
                string? label = Sets.Count > 1 ? set.Label ?? Invariant($"{s + 1}") : null;
                yield return new()
                {
                    Label = key is null || label is null ? key ?? label : $"{key}/{label}",
                    Condition = condition?.TextAt(rows[0]) is { Length: > 0 } text ? text : null,
                    Replicate = Replicates?.TextAt(rows[0]) is { Length: > 0 } replicate ? replicate : null,
                    Variables = Variables is null ? null : VariableText.Parse(content, Variables.TextAt(rows[0]), table.Lines[rows[0]]),
                    FirstFrame = FrameNumbers?.Values[rows[0]] is { } first and >= 0 and <= ReadLimits.Frames ? (int)first : 0,
                    Time = Gather(content, set.Time ?? Time, rows, count),
                    TimeUnit = UnitOf(set.Time ?? Time),
                    Signal = Gather(content, set.Signal, rows, count),
                    SignalUnit = units[s] ?? Quantities.Unit(Units?.TextAt(rows[0])),
                    Donor = Gather(content, set.Donor, rows, count),
                    Acceptor = Gather(content, set.Acceptor, rows, count),
                    DirectAcceptor = Gather(content, set.DirectAcceptor, rows, count),
                    Idealized = Gather(content, set.Idealized, rows, count),
                    LineOf = row => table.Lines[rows[row]],
                };
            }
        }
    }
}
