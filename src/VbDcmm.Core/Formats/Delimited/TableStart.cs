using System.Text.RegularExpressions;
using VbDcmm.Formats.Writers;

namespace VbDcmm.Formats.Delimited;

/// <summary>What the first lines of a text say: its dialect, where titles end and data begin, and the columns' names.</summary>
internal sealed partial record TableStart(Dialect Dialect, long FirstLine, int Width, IReadOnlyList<string> Preamble, string[]? Header, int RowLength)
{
    private const int SampleLines = 60, SampleCharacters = 200_000, FewestLines = 16, MostLines = 5000;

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
        string[] texts = [.. lines.Select(line => line.Text)];
        Dialect dialect = DialectDetector.Detect(content, texts);
        var rows = new OpeningRows(dialect, texts);
        int first = rows.FirstFrame();
        if (first < 0)
        {
            throw sample is [var only] && TableHeader.KnownNames(only.Text.Split('\t', ',', ';')) > 1
                ? content.Fault("EmptyFile", "It has a header but no frames.", "Export it again, or leave it out.")
                : content.Unknown("It holds no table of numbers.");
        }

        string[] preamble = [.. sample.TakeWhile(line => line.Number < lines[first].Number).Select(line => line.Text)];
        int filled = rows.FilledWidth(first);
        (string[]? header, int linesBelow) = TableHeader.Find(content, dialect, preamble, filled);
        bool named = header is not null && TableHeader.KnownNames(header) > 0;
        bool isProse = header is null && !content.Options.ChoosesSignal && rows.TextColumnCount > 1;
        if (!named && (rows.HasFewNumbers || isProse))
        {
            throw content.Unknown("It holds more words than numbers.");
        }

        if (preamble.TakeLast(named ? linesBelow : 1).FirstOrDefault(line => !Dialect.IsComment(line) && MayBeData().IsMatch(line)) is { } doubtful)
        {
            content.Warnings.Add($"The line '{doubtful[..Math.Min(doubtful.Length, 40)].Trim()}' above its data was taken as a heading, not a frame.");
        }

        int width = Math.Max(rows.Width(first), header?.Length ?? 0);
        return new(dialect, lines[first].Number, width, preamble, header, RowLength: (int)texts[first..].Average(text => text.Length))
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
        bool ShowsData() => sample.Count >= SampleLines && 3 * numeric >= 2 * sample.Count;
        bool IsFull() => sample.Count >= MostLines || (characters >= SampleCharacters && sample.Count >= FewestLines);
        while (!ShowsData() && !IsFull() && reader.TryRead(out ReadOnlySpan<char> line))
        {
            CheckWidth(content, line, reader.Number);
            if (!Dialect.IsEmptyRow(line))
            {
                sample.Add((reader.Number, line.ToString()));
                bool isSetting = line.ContainsAny(':', '=') && !char.IsAsciiDigit(line[0]);
                numeric += line.ContainsAnyInRange('0', '9') && !isSetting && !Dialect.IsComment(line) ? 1 : 0;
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

    [GeneratedRegex(@"^\P{L}*\d\P{L}*$|^[^:=]*\d[.,]\d[^:=]*$", RegexOptions.NonBacktracking)]
    private static partial Regex MayBeData();
}
