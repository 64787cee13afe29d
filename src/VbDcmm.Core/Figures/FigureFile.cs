using System.Text;
using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Kinds;
using VbDcmm.Formats;
using VbDcmm.Formats.Tables;
using VbDcmm.Traces;

namespace VbDcmm.Figures;

/// <summary>An SVG, PDF or PNG file of figures, with their numbers as CSV if wanted. A PDF gives each a page; the others stack them.</summary>
internal sealed class FigureFile(string path, string? dataPath, bool overwrite, Page page) : IDisposable
{
    private static readonly string[] Header = ["Subject", "Panel", "XAxis", "YAxis", "Series", "X", "Y", "X2", "Y2", "Value", "Label"];

    private readonly string extension = Path.GetExtension(path).ToUpperInvariant() is (".SVG" or ".PDF" or ".PNG") and string known
        ? known
        : throw new VbDcmmException(
            "UnknownFigureFormat", path, "A figure's format is told by its extension.", "End the name in .svg, .pdf or .png.");

    private readonly List<Figure> stacked = [];
    private readonly SortedSet<string> lost = new(StringComparer.Ordinal);
    private AtomicFile? file;
    private PdfBook? pdf;
    private CsvTable? table;

    public bool IsPaged => extension == ".PDF";

    public bool IsEmpty => file is null;

    /// <summary>The characters that the font lacks.</summary>
    public IReadOnlyCollection<string> LostLetters => lost;

    public void Add(Figure figure, CancellationToken cancellation)
    {
        if (IsPaged)
        {
            (pdf ??= new()).Add(figure, page, lost);
        }
        else
        {
            stacked.Add(figure);
        }

        file ??= new(path, overwrite);
        if (dataPath is not null)
        {
            AddNumbers(table ??= new(dataPath, overwrite, Header), figure, cancellation);
        }
    }

    public void Commit()
    {
        if (pdf is not null)
        {
            pdf.Write(file!.Stream);
        }
        else
        {
            Figure all = Stack();
            file!.Stream.Write(extension == ".PNG" ? PngCanvas.Render(all, page, lost) : Encoding.UTF8.GetBytes(SvgCanvas.Render(all, page: page)));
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
        pdf?.Dispose();
    }

    private Figure Stack()
    {
        // Figures of one panel go three abreast, unless they are wide.
        bool abreast = stacked.TrueForAll(figure => figure.Panels.Count() == 1 && figure.ColumnWidth < TraceFigure.Width);
        Panel[][] rows = abreast ? [.. stacked.SelectMany(figure => figure.Panels).Chunk(3)] : [.. stacked.SelectMany(figure => figure.Rows)];
        return stacked[0] with
        {
            Rows = rows,
            Flows = abreast || stacked[0].Flows,
            Notes = [.. stacked.SelectMany(figure => figure.Notes).Distinct()],
        };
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
                    table.Add([panel.Subject, panel.Title, panel.X.Title, panel.Y.Title, mark.Name, Cell(datum.X),
                        Cell(datum.Y), Cell(datum.X2), Cell(datum.Y2), Cell(datum.Value), datum.Label]);
                }
            }
        }
    }
}
