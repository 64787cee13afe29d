using System.Text;
using VbDcmm.Figures.Drawing;
using VbDcmm.Formats;
using VbDcmm.Formats.Tables;
using VbDcmm.Traces;

namespace VbDcmm.Figures;

/// <summary>An SVG or PDF file of figures, with their numbers as CSV if wanted. A PDF gives each a page; an SVG stacks them.</summary>
internal sealed class FigureFile(string path, string? dataPath, bool overwrite) : IDisposable
{
    private static readonly string[] Header = ["Subject", "Panel", "XAxis", "YAxis", "Series", "X", "Y", "X2", "Y2", "Value", "Label"];

    private readonly List<Figure> stacked = [];
    private AtomicFile? file;
    private PdfDocument? pdf;
    private CsvTable? table;

    public bool IsPaged { get; } = Path.GetExtension(path).ToUpperInvariant() switch
    {
        ".PDF" => true,
        ".SVG" => false,
        _ => throw new VbDcmmException("UnknownFigureFormat", path, "A figure's format is told by its extension.", "End the name in .svg or .pdf."),
    };

    public bool IsEmpty => file is null;

    /// <summary>The characters that the PDF could not show.</summary>
    public IReadOnlyCollection<string> LostLetters => pdf?.Letters.Lost ?? [];

    public void Add(Figure figure, CancellationToken cancellation)
    {
        file ??= new(path, overwrite);
        if (IsPaged)
        {
            (pdf ??= new(file.Stream)).Add(figure);
        }
        else
        {
            stacked.Add(figure);
        }

        if (dataPath is not null)
        {
            AddNumbers(table ??= new(dataPath, overwrite, Header), figure, cancellation);
        }
    }

    public void Commit()
    {
        if (pdf is not null)
        {
            pdf.Finish();
        }
        else
        {
            // Figures of one panel go three abreast.
            Panel[][] rows = stacked.TrueForAll(figure => figure.Panels.Count() == 1) ? [.. stacked.SelectMany(figure => figure.Panels).Chunk(3)] : [.. stacked.SelectMany(figure => figure.Rows)];
            file!.Stream.Write(Encoding.UTF8.GetBytes(SvgCanvas.Render(stacked[0] with { Rows = rows, Notes = [.. stacked.SelectMany(figure => figure.Notes).Distinct()] })));
        }

        if (table is null)
        {
            file!.Commit();
        }
        else
        {
            AtomicFile.CommitTogether([table.Seal(), file!]);
        }
    }

    public void Dispose()
    {
        file?.Dispose();
        table?.Dispose();
    }

    private static void AddNumbers(CsvTable table, Figure figure, CancellationToken cancellation)
    {
        static object? Cell(double value) => double.IsNaN(value) ? null : value;
        foreach (Panel panel in figure.Panels)
        {
            foreach (Mark mark in panel.Marks)
            {
                foreach (Datum datum in mark.Unthinned ?? mark.Data)
                {
                    cancellation.ThrowIfCancellationRequested();
                    table.Add([panel.Subject, panel.Title, panel.X.Title, panel.Y.Title, mark.Name, Cell(datum.X), Cell(datum.Y), Cell(datum.X2), Cell(datum.Y2), Cell(datum.Value), datum.Label]);
                }
            }
        }
    }
}
