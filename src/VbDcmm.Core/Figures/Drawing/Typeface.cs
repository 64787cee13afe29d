using System.Collections.Concurrent;
using System.Text;
using OfficeIMO.Drawing;

namespace VbDcmm.Figures.Drawing;

/// <summary>One face of Inter, which is built into this assembly so that figures need no installed font.</summary>
internal sealed class Typeface
{
    public const string Family = "Inter";

    private static readonly Lazy<Typeface> Regular = new(() => new("Inter-Regular.ttf")), Bold = new(() => new("Inter-Bold.ttf"));

    private readonly ConcurrentDictionary<Rune, double?> advances = [];

    private Typeface(string resource)
    {
        using Stream stream = typeof(Typeface).Assembly.GetManifestResourceStream(resource)!;
        Bytes = new byte[stream.Length];
        stream.ReadExactly(Bytes);
        Outlines = OfficeTrueTypeFont.TryLoad(Bytes)!;
    }

    /// <summary>The TrueType file.</summary>
    public byte[] Bytes { get; }

    public OfficeTrueTypeFont Outlines { get; }

    public static Typeface Of(bool bold) => (bold ? Bold : Regular).Value;

    /// <summary>A letter's width as a share of the font's size; null if the font lacks it.</summary>
    public double? Advance(Rune letter) => advances.GetOrAdd(letter, Measure);

    /// <summary>The text with a question mark for each letter that the font lacks. Those are added to <paramref name="lost"/>.</summary>
    public string Spell(string text, ISet<string> lost)
    {
        var spelled = new StringBuilder();
        foreach (Rune letter in text.Normalize().EnumerateRunes())
        {
            bool known = Advance(letter) is not null;
            spelled.Append(known ? letter.ToString() : "?");
            if (!known)
            {
                lost.Add(letter.ToString());
            }
        }

        return spelled.ToString();
    }

    private double? Measure(Rune letter)
    {
        lock (Outlines)
        {
            return ((IOfficeFontProgram)Outlines).TryGetGlyphMetrics(letter.Value, out int glyph, out _) && glyph != 0
                ? Outlines.Measure(letter.ToString(), 1000) / 1000
                : null;
        }
    }
}
