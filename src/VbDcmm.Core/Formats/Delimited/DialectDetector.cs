namespace VbDcmm.Formats.Delimited;

/// <summary>Chooses the dialect under which most of a sample's digits belong to numbers, and refuses to guess between equals.</summary>
internal static class DialectDetector
{
    /// <param name="content">For the user's settings, and errors.</param>
    /// <param name="lines">The first lines that are neither empty nor comments.</param>
    public static Dialect Detect(TraceContent content, IReadOnlyList<string> lines)
    {
        ImportOptions options = content.Options;

        // Titles must not vote, but early rows must: later ones may have lost their empty cells.
        string[] body = [.. lines.Where((line, i) => i >= lines.Count / 2 || !line.AsSpan().ContainsAnyInRange('f', 'z'))];
        bool Occurs(char mark) => body.Any(line => line.Contains(mark));

        // With equal scores the earlier wins: a tab keeps empty cells, which white space would lose.
        char[] delimiters = options.Delimiter is { } delimiter ? [delimiter] : [.. "\t;|,".Where(Occurs), ' '];
        char[] points = options.DecimalSeparator is { } point ? [point] : Occurs(',') ? ['.', ','] : ['.'];
        Dialect[] candidates = [.. delimiters.SelectMany(_ => points, (d, p) => new Dialect(d, p))];
        int[] scores = [.. candidates.Select(dialect => candidates.Length == 1 ? 0 : body.Sum(line => Score(dialect, line)))];
        Dialect[] best = [.. candidates.Where((_, i) => scores[i] == scores.Max())];
        Dialect chosen = best[0];

        if (chosen.Delimiter == ',' && best.Contains(new(' ', ',')) && scores.Max() > 0
            && (options.DecimalSeparator == ',' || HasDecimalCommas(content, lines)))
        {
            return new(' ', ',');
        }

        if (options.DecimalSeparator is not null || chosen.Point == ',')
        {
            return chosen;
        }

        RefuseThousandsPoints(content, chosen, body);
        return Occurs(',') && best.Contains(chosen with { Point = ',' }) ? chosen with { Point = ChoosePoint(content, chosen, lines) } : chosen;
    }

    private static int Score(Dialect dialect, string line)
    {
        int digits = 0;
        for (int at = 0; dialect.TryNext(line, ref at, out ReadOnlySpan<char> cell);)
        {
            // Between tabs, "spot 2" is a name, and no reason to split at blanks.
            bool isName = dialect.Delimiter == '\t' && !cell.IsEmpty && char.IsLetter(cell[0]);
            digits += isName || NumberText.Parse(cell, dialect.Point, out _) == CellKind.Number ? CountDigits(cell) : 0;
        }

        return digits;
    }

    private static int CountDigits(ReadOnlySpan<char> cell)
    {
        int count = 0;
        foreach (char c in cell)
        {
            count += char.IsAsciiDigit(c) ? 1 : 0;
        }

        return count;
    }

    /// <summary>Every line is like 12,345: one decimal number, or two whole ones.</summary>
    private static bool HasDecimalCommas(TraceContent content, IReadOnlyList<string> lines)
    {
        Dialect commas = new(',', '.'), single = new(' ', ',');
        bool IsData(string line) => single.Split(line) is [var only] && single.KindOf(only) == CellKind.Number;
        List<string>[] rows = [.. lines.Where(IsData).Select(commas.Split)];
        List<string>[] pairs = [.. rows.Where(cells => cells.Count == 2)];
        if (pairs.Length == 0)
        {
            return !lines.Any(line => commas.Split(line).Count(cell => commas.KindOf(cell) == CellKind.Number) > 1);
        }

        List<string> header = commas.Split(lines.TakeWhile(line => !IsData(line)).LastOrDefault() ?? "");
        if (header.Count is 1 or 2 && header.Any(name => ColumnName.Parse(name) is { Role: not ColumnRole.Unknown, Label: "" }))
        {
            return header.Count == 1;
        }

        if (pairs.Length < rows.Length || pairs.Any(cells => cells[1] is ['0', _, ..]) || pairs.All(cells => cells[0] is "0" or "-0" or "1"))
        {
            return true;
        }

        // Decimals either have a fixed length or drop their trailing zeros.
        bool wholeNumbers = header.Count == 2 || (pairs.Any(cells => cells[1].Length != pairs[0][1].Length) && pairs.Any(cells => cells[1] is [_, .., '0']));
        return wholeNumbers ? false : throw content.Fault(
            "AmbiguousSeparator",
            $"'{string.Join(',', pairs[0])}' may be one decimal number or two columns.",
            "Give -DecimalSeparator ',' for one number, or -Delimiter ',' for two.");
    }

    /// <summary>A column with 987 and 1.234 in it, in a text where no point has to be a decimal one.</summary>
    private static void RefuseThousandsPoints(TraceContent content, Dialect dialect, string[] body)
    {
        string? doubtful = null;
        HashSet<int> hundreds = [], dotted = [];
        foreach ((string cell, int column) in body.SelectMany(line => dialect.Split(line).Select((cell, c) => (cell, c)))
            .Where(entry => dialect.KindOf(entry.cell) == CellKind.Number))
        {
            if (cell.Contains('.') && NumberText.Parse(cell, ',', out _) != CellKind.Number)
            {
                return;
            }

            if (cell.Contains('.'))
            {
                dotted.Add(column);
                doubtful ??= cell;
            }
            else if (cell.Length == 3)
            {
                hundreds.Add(column);
            }
        }

        if (hundreds.Overlaps(dotted))
        {
            throw content.Fault(
                "AmbiguousSeparator",
                $"The point in '{doubtful}' may mark decimals or thousands.",
                "Give -DecimalSeparator '.' for decimals, or ',' for thousands.");
        }
    }

    /// <summary>Both marks read the body equally well: it has neither, or only numbers like 1,234.</summary>
    private static char ChoosePoint(TraceContent content, Dialect dialect, IReadOnlyList<string> lines)
    {
        string[] cells = [.. lines.SelectMany(dialect.Split)];
        bool Reads(string cell, char point) => NumberText.Parse(cell, point, out _) == CellKind.Number;
        int lead = cells.Sum(cell => (Reads(cell, '.') ? 1 : 0) - (Reads(cell, ',') ? 1 : 0));
        string? doubtful = cells.FirstOrDefault(cell => cell.Contains(',') && Reads(cell, '.') && Reads(cell, ','));
        return lead < 0 ? ',' : lead > 0 || doubtful is null ? '.' : throw content.Fault(
            "AmbiguousSeparator",
            $"The comma in '{doubtful}' may mark decimals or thousands.",
            "Give -DecimalSeparator ',' for decimals, or '.' for thousands.");
    }
}
