using System.IO.Compression;
using System.Text;
using OxyPlot;
using static System.FormattableString;

namespace VbDcmm.Figures.Drawing;

/// <summary>A PDF written a page at a time, each page the size of its figure.</summary>
internal sealed class PdfDocument
{
    // The catalogue, the page tree and the three fonts have the first numbers, and are written last.
    private const int FixedObjects = 5;

    private readonly Stream stream;
    private readonly List<long> offsets = [.. new long[FixedObjects]];
    private readonly List<int> pages = [];

    public PdfDocument(Stream stream)
    {
        this.stream = stream;
        Write("%PDF-1.5\n%\u00E2\u00E3\u00CF\u00D3\n");
    }

    public PdfLetters Letters { get; } = new();

    public void Add(Figure figure)
    {
        var canvas = new PdfCanvas(Letters);
        OxySize size = FigureLayout.Draw(figure, canvas);
        using var packed = new MemoryStream();
        using (var packer = new ZLibStream(packed, CompressionLevel.Optimal, leaveOpen: true))
        {
            packer.Write(Encoding.ASCII.GetBytes(canvas.Content(size.Height)));
        }

        int content = Put(Invariant($"<</Length {packed.Length} /Filter /FlateDecode>>\nstream\n{Encoding.Latin1.GetString(packed.ToArray())}\nendstream"));
        string opacities = string.Concat(canvas.Opacities.Select(opacity => Invariant($"/A{opacity} <</ca {opacity / 255.0:0.##} /CA {opacity / 255.0:0.##}>>")));
        pages.Add(Put(Invariant($"<</Type /Page /Parent 2 0 R /MediaBox [0 0 {0.75 * size.Width} {0.75 * size.Height}] /Contents {content} 0 R ")
            + $"/Resources <</Font <</Plain 3 0 R /Bold 4 0 R /Symbol 5 0 R>> /ExtGState <<{opacities}>> >> >>"));
    }

    public void Finish()
    {
        const string Font = "<</Type /Font /Subtype /Type1 /BaseFont", Latin = $"/Encoding <</BaseEncoding /WinAnsiEncoding /Differences [1 {PdfLetters.ExtraNames}]>> >>";
        Put("<</Type /Catalog /Pages 2 0 R>>", 1);
        Put($"<</Type /Pages /Count {pages.Count} /Kids [{string.Concat(pages.Select(page => $"{page} 0 R\n"))}]>>", 2);
        Put($"{Font} /Helvetica {Latin}", 3);
        Put($"{Font} /Helvetica-Bold {Latin}", 4);
        Put($"{Font} /Symbol>>", 5);
        long table = stream.Position;
        Write($"xref\n0 {offsets.Count + 1}\n0000000000 65535 f \n{string.Concat(offsets.Select(offset => $"{offset:D10} 00000 n \n"))}");
        Write($"trailer\n<</Size {offsets.Count + 1} /Root 1 0 R>>\nstartxref\n{table}\n%%EOF\n");
    }

    private int Put(string body, int? reserved = null)
    {
        int number = reserved ?? (offsets.Count + 1);
        if (reserved is null)
        {
            offsets.Add(0);
        }

        offsets[number - 1] = stream.Position;
        Write($"{number} 0 obj\n{body}\nendobj\n");
        return number;
    }

    private void Write(string text) => stream.Write(Encoding.Latin1.GetBytes(text));
}
