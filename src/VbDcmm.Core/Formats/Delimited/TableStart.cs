using System.Text.RegularExpressions;
using VbDcmm.Formats.Writers;

namespace VbDcmm.Formats.Delimited;

/// <summary>What the first lines of a text say: its dialect, where titles end and data begin, and the columns' names.</summary>
internal sealed partial record TableStart(Dialect Dialect, long FirstLine, int Width, IReadOnlyList<string> Preamble, string[]? Header, int RowLength)
{
    private const int SampleLines = 60, SampleCharacters = 200_000, MostLines = 5000;

    /// <summary>Between this line and <see cref="FirstLine"/> there are only empty rows.</summary>
    public long LastPreambleLine { get; private init; }

    public static TableStart Find(TraceContent content, List<(long Number, string Text)> sample)
    {
        // In our own export nothing need be guessed, so no name can mislead.
        if (sample is [var top, { Text: [>= '0' and <= '9', ..] } next, ..] && content.Options is { Delimiter: null or ',', DecimalSeparator: null or '.' }
            && top.Text.Split(',') is var own && CsvTraceWriter.IsHeader(own))
        {
            return new(new(',', '.'), next.Number, own.Length, [top.Text], own, sample[^1].Text.Length) { LastPreambleLine = top.Number };
        }

        (long Number, string Text)[] lines = [.. sample.Where(line => !Dialect.IsComment(line.Text))];
        Dialect dialect = DialectDetector.Detect(content, [.. lines.Select(line => line.Text)]);
        CellKind[][] rows = [.. lines.Select(line => dialect.Kinds(line.Text))];
        bool[] holdsText = TextColumns(rows);

        // Text may stand in a column of names. Anywhere else it marks a title. A row of dashes is a rule, or a row of units.
        bool[] isData = [.. rows.Select((row, r) => row.Any(kind => kind is CellKind.Number or CellKind.Missing) && lines[r].Text.Any(char.IsLetterOrDigit)
            && !row.Where((kind, c) => kind == CellKind.Text && !holdsText[c]).Any())];
        int first = FirstRow(rows, isData);
        if (first < 0)
        {
            throw sample is [var only] && TableHeader.KnownNames(only.Text.Split('\t', ',', ';')) > 1
                ? content.Fault("EmptyFile", "It has a header but no frames.", "Export it again, or leave it out.")
                : content.Unknown("It holds no table of numbers.");
        }

        // A first row with a slip in it is still data, so that the slip is reported. So is one with only its molecule's name.
        bool IsBlankFrame(int r) => dialect.Split(lines[r].Text).Zip(dialect.Split(lines[r + 1].Text), holdsText).All(cell => cell.First == (cell.Third ? cell.Second : ""));

        // So are numbers beside a word that repeats: a molecule's name, where the later molecules have numbers.
        string? WordOf(int r) => r >= 0 && rows[r].Contains(CellKind.Number) && dialect.Split(lines[r].Text).Where(cell => dialect.KindOf(cell) == CellKind.Text).ToArray() is [[.., not (':' or '=')] word] ? word : null;
        bool IsNamedRow(int r) => WordOf(r) is { } word && !holdsText.Contains(true) && (word == WordOf(r - 1) || word == WordOf(r + 1));

        // So is a row with a clock time where the next row has one.
        bool IsClock(string cell) => new ClockText().TryRead(cell, out _);
        bool IsTimedRow(int r) => dialect.Split(lines[r].Text).Zip(dialect.Split(lines[r + 1].Text)).Any(cell => IsClock(cell.First) && IsClock(cell.Second));
        bool IsFrame(int r) => IsSpoiltRow(dialect, lines[r].Text, holdsText) || IsBlankFrame(r) || IsNamedRow(r) || IsTimedRow(r);
        while (first > 0 && rows[first - 1].Length == rows[first].Length && IsFrame(first - 1))
        {
            first--;
        }

        string[] preamble = [.. sample.TakeWhile(line => line.Number < lines[first].Number).Select(line => line.Text)];
        int filled = rows.Skip(first).Take(5).Max(row => Array.FindLastIndex(row, kind => kind != CellKind.Blank) + 1);
        (string[]? header, int linesBelow) = TableHeader.Find(content, dialect, preamble, filled);
        bool named = header is not null && TableHeader.KnownNames(header) > 0;
        int dataRows = isData.Count(data => data);
        if (!named && (dataRows < Math.Min(10, rows.Length - dataRows) || (header is null && !content.Options.ChoosesSignal && holdsText.Count(text => text) > 1)))
        {
            throw content.Unknown("It holds more words than numbers.");
        }

        if (preamble.TakeLast(named ? linesBelow : 1).FirstOrDefault(line => !Dialect.IsComment(line) && MayBeData().IsMatch(line)) is { } doubtful)
        {
            content.Warnings.Add($"The line '{doubtful[..Math.Min(doubtful.Length, 40)].Trim()}' above its data was taken as a heading, not a frame.");
        }

        return new(dialect, lines[first].Number, Math.Max(rows[first].Length, header?.Length ?? 0), preamble, header, (int)lines[first..].Average(line => line.Text.Length))
        {
            LastPreambleLine = preamble.Length == 0 ? 0 : sample[preamble.Length - 1].Number,
        };
    }

    /// <summary>The first lines that are not empty: enough that the later half is data, even below a long preamble.</summary>
    public static List<(long Number, string Text)> Sample(TraceContent content)
    {
        List<(long, string)> sample = [];
        using LineReader reader = content.OpenLines();
        int numeric = 0, characters = 0;
        while (sample.Count < MostLines && (3 * numeric < 2 * sample.Count || sample.Count < SampleLines) && (characters < SampleCharacters || sample.Count < 16)
            && reader.TryRead(out ReadOnlySpan<char> line))
        {
            CheckWidth(content, line, reader.Number);
            if (!Dialect.IsEmptyRow(line))
            {
                sample.Add((reader.Number, line.ToString()));
                numeric += line.ContainsAnyInRange('0', '9') && (!line.ContainsAny(':', '=') || line is [>= '0' and <= '9', ..]) && !Dialect.IsComment(line) ? 1 : 0;
                characters += line.Length;
            }
        }

        return sample;
    }

    public static void CheckWidth(TraceContent content, ReadOnlySpan<char> line, long number)
    {
        if (line.Length > ReadLimits.Columns && Dialect.MostCells(line) > ReadLimits.Columns)
        {
            throw ReadLimits.Exceeded(content.Source, "columns", ReadLimits.Columns, number);
        }
    }

    /// <summary>The columns that hold more words than numbers, going by the later rows.</summary>
    private static bool[] TextColumns(CellKind[][] rows)
    {
        var lead = new int[rows.Select(row => row.Length).DefaultIfEmpty().Max()];
        foreach (CellKind[] row in rows.Skip(rows.Length / 2).Where(row => row.Contains(CellKind.Number)))
        {
            for (int c = 0; c < row.Length; c++)
            {
                lead[c] += row[c] == CellKind.Text ? 1 : row[c] == CellKind.Number ? -1 : 0;
            }
        }

        return [.. lead.Select(count => count > 0)];
    }

    private static int FirstRow(CellKind[][] rows, bool[] isData)
    {
        int first = Array.IndexOf(isData, true);
        bool wide = rows.Skip(rows.Length / 2).All(row => row.Length > 1);

        // A lone number above a wider table, or above its header, is a title too.
        while (wide && first >= 0 && first + 1 < rows.Length && rows[first].Count(kind => kind != CellKind.Blank) == 1 && (rows[first].Length == 1 || !isData[first + 1]))
        {
            first = Array.IndexOf(isData, true, first + 1);
        }

        return first;
    }

    /// <summary>Half of its cells are numbers and it names no column. Whole numbers after a plain word may still be labels.</summary>
    private static bool IsSpoiltRow(Dialect dialect, string line, bool[] holdsText)
    {
        string[] cells = [.. dialect.Split(line).Where((cell, c) => !holdsText[c] && cell.Length > 0)];
        string[] words = [.. cells.Where(cell => dialect.KindOf(cell) == CellKind.Text)];
        return words.Length > 0 && 2 * words.Length <= cells.Length && TableHeader.KnownNames(words) == 0 && !words.Any(word => word.EndsWith(':') || word.EndsWith('='))
            && (words.Any(word => word.Any(char.IsDigit)) || cells.Except(words).Any(cell => cell.Contains(dialect.Point)));
    }

    [GeneratedRegex(@"^\P{L}*\d\P{L}*$|^[^:=]*\d[.,]\d[^:=]*$", RegexOptions.NonBacktracking)]
    private static partial Regex MayBeData();
}
