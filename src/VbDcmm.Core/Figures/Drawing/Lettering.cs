using System.Globalization;
using System.Text;
using OxyPlot;

namespace VbDcmm.Figures.Drawing;

/// <summary>Cleans, measures and fits text.</summary>
internal static class Lettering
{
    public const double Size = 12, SmallSize = 11, LineHeight = 15;

    // OxyPlot reads ^{ } and _{ } as markup. This character parts the pair on the way in, and the canvas drops it.
    private const string Guard = "\uFFFF";

    public static string Shield(string text) => Clean(text).Replace("{", $"{Guard}{{", StringComparison.Ordinal);

    /// <summary>One line that XML can hold: line ends become blanks, and other control characters the replacement mark.</summary>
    public static string Clean(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text;
        }

        var clean = new StringBuilder();
        foreach (Rune rune in text.EnumerateRunes())
        {
            clean.Append(rune.Value is 0xFFFE or 0xFFFF ? "" : !Rune.IsControl(rune) ? rune.ToString() : Rune.IsWhiteSpace(rune) ? " " : "\uFFFD");
        }

        return clean.ToString();
    }

    /// <summary>Room enough for the text in Inter, and in an SVG's Helvetica or Arial, so that all formats have one layout.</summary>
    public static double Width(string text, double size, bool bold = false)
    {
        PortableDocumentFont helvetica = StandardFonts.Helvetica.GetFont(bold, false);
        (double inPrint, double inSvg) = (0, 0);
        foreach (Rune letter in text.EnumerateRunes().Where(letter => letter.Value != Guard[0]))
        {
            double advance = Typeface.Of(bold).Advance(letter) ?? 1;
            inPrint += advance;
            inSvg += letter.Value is >= ' ' and <= 'ÿ' ? helvetica.Widths[letter.Value - helvetica.FirstChar] / 1000.0 : advance;
        }

        return Math.Max(inPrint, inSvg) * size;
    }

    /// <summary>Shortens text in the middle, since names of files differ at either end.</summary>
    public static string Fit(string text, double room, double size, bool bold = false)
    {
        if (Width(text, size, bold) <= room)
        {
            return text;
        }

        var letters = new StringInfo(text);
        int length = letters.LengthInTextElements;
        for (int kept = Math.Min((length - 1) / 2, 200); kept > 0; kept--)
        {
            string shorter = $"{letters.SubstringByTextElements(0, kept)}…{letters.SubstringByTextElements(length - kept)}";
            if (Width(shorter, size, bold) <= room)
            {
                return shorter;
            }
        }

        return "…";
    }

    /// <summary>An axis title in one line or two.</summary>
    public static List<string> Title(string text, double room) => Width(Clean(text), Size) <= room
        ? [Clean(text)]
        : Wrap(text, room, Size) is [string first, _, ..] lines
            ? [first, Fit(string.Join(' ', lines.Skip(1)), room, Size)]
            : [Fit(Clean(text), room, Size)];

    public static List<string> Wrap(string text, double room, double size)
    {
        List<string> lines = [];
        foreach (string word in Clean(text).Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (lines.Count > 0 && Width($"{lines[^1]} {word}", size) <= room)
            {
                lines[^1] += $" {word}";
            }
            else
            {
                lines.Add(Fit(word, room, size));
            }
        }

        return lines;
    }
}
