using VbDcmm.Figures.Drawing;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Report;

/// <summary>One figure of a page.</summary>
/// <param name="Kind">As Export-VbDcmmFigure names it.</param>
/// <param name="Title">Plain text.</param>
/// <param name="Caption">How to read it.</param>
/// <param name="Source">The command that gives what it is drawn from.</param>
/// <param name="Draw">Draws it.</param>
internal sealed record ReportFigure(FigureKind Kind, string Title, string Caption, string Source, Func<Figure> Draw)
{
    /// <summary>More parameters of Export-VbDcmmFigure, each after a space.</summary>
    public string Options { get; init; } = "";

    /// <summary>Three usual panels fit across the page. Null for the figure's own width.</summary>
    public double? ColumnWidth { get; init; } = 350;

    public string FileName { get; init; } = "";

    /// <summary>Each figure with its caption, link and command; empty where there is nothing to show.</summary>
    /// <param name="figures">The figures.</param>
    /// <param name="part">The part of the page. It keeps the files' names and the drawings' ids apart.</param>
    /// <param name="commands">Makes the commands.</param>
    /// <param name="workers">The threads.</param>
    public static string[] Render(IEnumerable<ReportFigure> figures, string part, FigureCommands commands, Workers workers)
    {
        ReportFigure[] all = [.. figures];
        string[] drawn = new string[all.Length];
        Parallel.For(0, all.Length, new() { MaxDegreeOfParallelism = workers.Threads, CancellationToken = workers.Cancellation }, i =>
        {
            int before = all.Take(i).Count(other => other.Kind == all[i].Kind);
            drawn[i] = (all[i] with { FileName = $"{part}-{all[i].Kind}{(before > 0 ? $"-{before + 1}" : "")}" }).Render(commands, $"{part}{i}");
        });
        return drawn;
    }

    private string Render(FigureCommands commands, string id)
    {
        try
        {
            return Draw() is not { Emptiness: null } figure ? "" : $"""
                <figure class="across{Math.Min(3, figure.Rows.Max(row => row.Length))}{(ColumnWidth is null ? " alone" : "")}">
                <figcaption><b>{Html.Text(Title)}.</b> {Html.Text(Caption)}</figcaption>
                <div class="scroll">{SvgCanvas.Render(figure with { ColumnWidth = ColumnWidth ?? figure.ColumnWidth }, id)}</div>
                <p class="save"><a download="{FileName}.svg">Download SVG</a> <code>{Html.Text(commands.Whole(this))}</code></p></figure>

                """;
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            // Hours of analysis are not to be lost over one figure.
            return Html.Paragraph(VbDcmmException.From(fault, $"The figure {Kind}").Message, "warnings");
        }
    }
}
