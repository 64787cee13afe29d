using System.Net;
using VbDcmm.Figures.Drawing;

namespace VbDcmm.Figures.Report;

/// <summary>Makes HTML of plain text. All that they take as text is escaped here.</summary>
internal static class Html
{
    public static string Text(string text) => WebUtility.HtmlEncode(Lettering.Clean(text));

    public static string Paragraph(string text, string? style = null) => $"<p{(style is null ? "" : $" class=\"{style}\"")}>{Text(text)}</p>\n";

    /// <summary>A table; nothing if it has no rows. A cell that is null in the header takes its column with it.</summary>
    public static string Table(string caption, string?[] header, IEnumerable<string?[]> rows, string style = "numbers")
    {
        string Row(string?[] cells, string tag) =>
            $"<tr>{string.Concat(cells.Where((_, i) => header[i] is not null).Select(cell => $"<{tag}>{Text(cell ?? "")}</{tag}>"))}</tr>\n";
        string body = string.Concat(rows.Select(row => Row(row, "td")));
        string title = caption.Length == 0 ? "" : $"<caption>{Text(caption)}</caption>";
        return body.Length == 0 ? ""
            : $"<div class=\"scroll\"><table class=\"{style}\">{title}<thead>{Row(header, "th")}</thead><tbody>\n{body}</tbody></table></div>\n";
    }
}
