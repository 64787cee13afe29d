using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using PdfSharp.Drawing;
using PdfSharp.Fonts;
using PdfSharp.Pdf;

namespace VbDcmm.Figures.Drawing;

/// <summary>A PDF with a page for each figure, the size of that figure, and with its fonts embedded.</summary>
internal sealed partial class PdfBook : IDisposable
{
    private readonly PdfDocument document = new();

    static PdfBook() => GlobalFontSettings.FontResolver = new BuiltInFonts();

    /// <param name="figure">The figure.</param>
    /// <param name="page">Its size.</param>
    /// <param name="lost">Collects the letters that the font lacks.</param>
    public void Add(Figure figure, Page page, ISet<string> lost)
    {
        var layout = new FigureLayout(figure, page);
        PdfPage sheet = document.AddPage();
        sheet.Width = XUnit.FromPoint(layout.Size.Width * page.PointsPerUnit);
        sheet.Height = XUnit.FromPoint(layout.Size.Height * page.PointsPerUnit);
        using (var graphics = XGraphics.FromPdfPage(sheet))
        {
            graphics.ScaleTransform(page.PointsPerUnit);
            layout.Draw(new PdfCanvas(graphics, lost));
        }

        // Pages are held until the end, and there may be thousands.
        sheet.Contents.Elements.GetDictionary(0)!.Stream.Zip();
    }

    public void Write(Stream stream)
    {
        document.Info.Creator = "VbDcmm";
        document.Info.CreationDate = DateTime.UnixEpoch;
        document.Internals.FirstDocumentID = document.Internals.SecondDocumentID = new('\0', 16);
        using var saved = new MemoryStream();
        document.Save(saved);
        stream.Write(Encoding.Latin1.GetBytes(Repeatable(Encoding.Latin1.GetString(saved.GetBuffer(), 0, (int)saved.Length))));
    }

    public void Dispose() => document.Dispose();

    /// <summary>
    /// PDFsharp draws its identifiers and the tags of its font subsets at random. They are replaced, letter for letter, by ones
    /// made from the rest of the file, so that the same figure gives the same bytes and different subsets keep different tags.
    /// </summary>
    private static string Repeatable(string pdf)
    {
        byte[] hash = SHA256.HashData(Encoding.Latin1.GetBytes(RandomParts().Replace(pdf, "")));
        string id = new Guid(hash.AsSpan(0, 16)).ToString();
        Dictionary<string, string> tags = [];
        string Tag(string random)
        {
            tags.TryAdd(random, string.Concat(hash.Take(5).Append((byte)tags.Count).Select(value => (char)('A' + (value % 26)))));
            return tags[random];
        }

        return RandomParts().Replace(pdf, part => part.Length == id.Length ? id : Tag(part.Value));
    }

    [GeneratedRegex(@"(?<=/)[A-Z]{6}(?=\+Inter)|(?<=uuid:)[-0-9a-f]{36}")]
    private static partial Regex RandomParts();

    private sealed class BuiltInFonts : IFontResolver
    {
        public FontResolverInfo ResolveTypeface(string familyName, bool bold, bool italic) => new(bold ? "Bold" : "Regular");

        public byte[] GetFont(string faceName) => Typeface.Of(bold: faceName == "Bold").Bytes;
    }
}
