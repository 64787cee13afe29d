using System.Globalization;
using System.Text;

namespace VbDcmm.Figures.Drawing;

/// <summary>Sets text in the fonts that every PDF reader has: Helvetica for Latin letters and their accents, Symbol for Greek.</summary>
internal sealed class PdfLetters
{
    /// <summary>Helvetica's glyphs that the Windows encoding lacks, given the codes from 1.</summary>
    public const string ExtraNames = "/minus/Lslash/lslash/dotlessi/grave/acute/circumflex/tilde/macron/breve/dotaccent/dieresis/ring/hungarumlaut/caron/cedilla/cedilla/ogonek";

    private const string Extras = "−Łłı\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030A\u030B\u030C\u0326\u0327\u0328";
    private const string From128 = "€\0‚ƒ„…†‡ˆ‰Š‹Œ\0Ž\0\0‘’“”•–—˜™š›œ\0žŸ";
    private const string Symbols = "αβγδεζηθικλμνξοπρςστυφχψωΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ→←↔∞≤≥≈′";
    private const string SymbolCodes = "abgdezhqiklmnxoprVstujcywABGDEZHQIKLMNXOPRSTUFCYW\u00AE\u00AC\u00AB\u00A5\u00A3\u00B3\u00BB\u00A2";
    private const double AccentWidth = 333;

    private readonly SortedSet<string> lost = new(StringComparer.Ordinal);

    /// <summary>The characters that no standard font has, which were set as question marks.</summary>
    public IReadOnlyCollection<string> Lost => lost;

    /// <summary>The operators that show a text. Codes are in hexadecimal, so nothing in the text can act as PDF.</summary>
    public string Show(string text, bool bold)
    {
        var shown = new StringBuilder();
        string? current = null;
        foreach (Rune rune in text.Normalize().EnumerateRunes())
        {
            // A letter that the fonts lack may be one that they have with an accent, or in a variant form such as a superscript.
            string parts = rune.IsBmp && Find((char)rune.Value, bold) is not null ? rune.ToString() : rune.ToString().Normalize(NormalizationForm.FormKD);
            if (parts.Any(part => Find(part, bold) is null))
            {
                lost.Add(rune.ToString());
                parts = "?";
            }

            foreach (char part in parts)
            {
                (string font, int code) = Find(part, bold)!.Value;
                shown.Append(font == current ? "" : $"/{current = font} 1 Tf ");
                if (char.GetUnicodeCategory(part) == UnicodeCategory.NonSpacingMark)
                {
                    double under = Lettering.Width(parts[..1], 1000, bold), rise = part < '\u0320' && (char.IsUpper(parts[0]) || parts[0] is 'd' or 'l' or 't') ? 0.19 : 0;
                    shown.Append(CultureInfo.InvariantCulture, $"{rise} Ts [{(under + AccentWidth) / 2} <{code:x2}> {(AccentWidth - under) / 2}] TJ 0 Ts ");
                }
                else
                {
                    shown.Append(CultureInfo.InvariantCulture, $"<{code:x2}>Tj ");
                }
            }
        }

        string drawn = shown.Replace(">Tj <", "").ToString();
        return Ascii.IsValid(text) ? drawn : $"/Span <</ActualText <FEFF{Convert.ToHexString(Encoding.BigEndianUnicode.GetBytes(text))}>>> BDC {drawn}EMC ";
    }

    private static (string Font, int Code)? Find(char letter, bool bold)
    {
        string font = bold ? "Bold" : "Plain";
        return letter is (>= ' ' and <= '~') or (>= '\u00A0' and <= 'ÿ') ? (font, letter)
            : From128.IndexOf(letter) is >= 0 and int upper ? (font, 128 + upper)
            : Extras.IndexOf(letter) is >= 0 and int extra ? (font, 1 + extra)
            : Symbols.IndexOf(letter) is >= 0 and int symbol ? ("Symbol", SymbolCodes[symbol])
            : null;
    }
}
