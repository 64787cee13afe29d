using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VbDcmm.Formats.Plausibility;

namespace VbDcmm.Formats.Delimited;

/// <summary>One column of a table. Text in it is a fault only if the column is used for numbers.</summary>
internal sealed class Column(int number, string name, int likelyRows)
{
    // Times that are printed with too few digits repeat; fewer rises than this, or rarer ones, are steps of a signal.
    private const int FewestTicks = 10, MostRowsATick = 20;

    private readonly List<double> values = new(likelyRows);
    private List<string>? texts;
    private ClockText? clock;

    /// <summary>Its place in the file, from 1.</summary>
    public int Number { get; } = number;

    public string Name { get; } = name;

    public ColumnName Meaning { get; set; } = ColumnName.Parse(name);

    public ReadOnlySpan<double> Values => CollectionsMarshal.AsSpan(values);

    public bool IsBlank { get; private set; } = true;

    /// <summary>Whether it holds remarks, and no number at all.</summary>
    public bool IsWords => FirstText is not null && !Values.ContainsAnyExcept(double.NaN);

    /// <summary>The first cell that is neither a number nor missing.</summary>
    public (long Line, string Text)? FirstText { get; private set; }

    public bool KeepsText => texts is not null;

    public static Column Of(int number, double[] values)
    {
        var column = new Column(number, "", values.Length);
        Array.ForEach(values, value => column.Add(double.IsFinite(value) ? value : double.NaN));
        return column;
    }

    /// <summary>Lets clock times count as numbers in this column.</summary>
    public void AllowClock() => clock = new();

    /// <summary>Keeps the cells as written, for a column of names: 1.1 and 1.10 are two molecules.</summary>
    public void KeepText() => texts = [];

    public string TextAt(int row) => texts?[row] ?? (double.IsNaN(values[row]) ? "" : FormattableString.Invariant($"{values[row]}"));

    /// <summary>Adds a number to a column that keeps no text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        values.Add(value);
        IsBlank = false;
    }

    public void Add(ReadOnlySpan<char> cell, CellKind kind, double value, long line)
    {
        if (kind == CellKind.Text && clock?.TryRead(cell, out value) == true)
        {
            (kind, Meaning) = (CellKind.Number, new(ColumnRole.Time, Unit: "s"));
        }

        values.Add(value);
        IsBlank &= kind == CellKind.Blank;
        texts?.Add(texts.Count > 0 && !cell.ContainsAny('"', '\'') && cell.SequenceEqual(texts[^1])
            ? texts[^1]
            : CellText.Unguard(cell.ToString().Replace("\"\"", "\"", StringComparison.Ordinal).Replace('\u00a0', ' ')));
        if (kind == CellKind.Text)
        {
            FirstText ??= (line, cell[..Math.Min(cell.Length, 40)].ToString());
        }
    }

    /// <summary>This column less a background, if there is one.</summary>
    public Column Less(Column? background)
    {
        if (background is null || (FirstText ?? background.FirstText) is not null)
        {
            return background?.FirstText is null ? this : background;
        }

        var difference = new Column(Number, Name, values.Count);
        for (int row = 0; row < values.Count; row++)
        {
            difference.Add(values[row] - background.values[row]);
        }

        return difference;
    }

    public void RemoveLast()
    {
        values.RemoveAt(values.Count - 1);
        texts?.RemoveAt(texts.Count - 1);
    }

    /// <summary>Whether it rises from row to row, as time does. A few faults are allowed, so that they are reported as such.</summary>
    public bool IsClock(int rows = int.MaxValue) => Trend(rows) > 0 || IsRoundedClock(Values[..Math.Min(rows, values.Count)]);

    /// <summary>1 if nearly every step is up, -1 if nearly every step is down, else 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Trend(int rows = int.MaxValue)
    {
        ReadOnlySpan<double> span = Values[..Math.Min(rows, values.Count)];
        int up = 0, down = 0, steps = 0;
        for (int row = 1; row < span.Length; row++)
        {
            up += span[row] > span[row - 1] ? 1 : 0;
            down += span[row] < span[row - 1] ? 1 : 0;
            steps += double.IsNaN(span[row] - span[row - 1]) ? 0 : 1;
        }

        return steps == 0 ? 0 : up >= 0.85 * steps ? 1 : down >= 0.85 * steps ? -1 : 0;
    }

    /// <summary>The share of its steps on which it does not change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Stillness()
    {
        ReadOnlySpan<double> span = Values;
        int still = 0, steps = 0;
        for (int row = 1; row < span.Length; row++)
        {
            still += span[row] == span[row - 1] ? 1 : 0;
            steps += double.IsNaN(span[row] - span[row - 1]) ? 0 : 1;
        }

        return (double)still / Math.Max(1, steps);
    }

    /// <summary>Whether most of its values could be FRET efficiencies. Bleached frames may be anything.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsFretLike()
    {
        int inside = 0, present = 0;
        foreach (double value in Values)
        {
            inside += value is >= -0.5 and <= 1.5 and not 0 ? 1 : 0;
            present += value is double.NaN or 0 ? 0 : 1;
        }

        return FirstText is null && inside >= 0.7 * present;
    }

    private static bool IsRoundedClock(ReadOnlySpan<double> times) =>
        SeriesTraits.NeverFalls(times) && times.ToArray().Distinct().Count() > Math.Max(FewestTicks, times.Length / MostRowsATick);
}
