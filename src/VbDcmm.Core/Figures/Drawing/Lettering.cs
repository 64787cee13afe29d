using System.Globalization;
using System.Text;
using OxyPlot;

namespace VbDcmm.Figures.Drawing;

/// <summary>Cleans, measures and fits text, with Helvetica's widths (Arial's are the same), so that no font need be installed.</summary>
internal static class Lettering
{
    public const double Size = 12, SmallSize = 11;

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

    public static double Width(string text, double size, bool bold = false)
    {
        PortableDocumentFont font = StandardFonts.Helvetica.GetFont(bold, false);
        double width = 0;
        foreach (char letter in text)
        {
            width += letter switch
            {
                '\uFFFF' or (>= '\u0300' and <= '\u036F') => 0,
                '−' => 584,
                '•' => 350,
                >= ' ' and <= 'ÿ' => font.Widths[letter - font.FirstChar],
                < '\u2000' => char.IsUpper(letter) ? 760 : 620,
                _ => 1000,
            };
        }

        return width * size / 1000;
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
