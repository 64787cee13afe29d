namespace VbDcmm.Formats.Delimited;

/// <summary>A user's words in a cell of a table.</summary>
internal static class CellText
{
    public static string OneLine(string text) => string.Concat(text.Select(c => char.IsControl(c) || char.IsWhiteSpace(c) || c == '\ufeff' ? ' ' : c)).Trim();

    /// <summary>An apostrophe keeps a spreadsheet from running the text. One that is there already gets another, so that it reads back.</summary>
    public static string Guard(string text) => IsLikeFormula(text) ? $"'{text}" : text;

    public static string Unguard(string text) => text is ['\'', ..] && IsLikeFormula(text) ? text[1..] : text;

    private static bool IsLikeFormula(string text) => text.AsSpan().TrimStart('\'').TrimStart(' ') is ['=' or '+' or '-' or '@', ..];
}
