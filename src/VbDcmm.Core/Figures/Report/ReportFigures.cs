using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Kinds;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Report;

/// <summary>The report's figures, each with a caption that says how to read it. One with nothing to show is left out.</summary>
internal static class ReportFigures
{
    // Three fit across the page.
    private const double ColumnWidth = 350;

    private const string BasinsAndPaths =
        "Each basin is a hidden state that the molecules share, with its share of the time. A path is a switch that was seen between two.";

    public static string[] Render(ReportBuilder report, int threads, CancellationToken cancellation)
    {
        var figures = report.HasResults ? PhotonReport.Figures(report).Concat(List(report)).ToArray() : [];
        string[] drawn = new string[figures.Length];
        Parallel.For(0, figures.Length, new() { MaxDegreeOfParallelism = threads, CancellationToken = cancellation }, i =>
        {
            (FigureKind kind, string title, string caption, Func<Figure> draw) = figures[i];
            try
            {
                drawn[i] = draw() is { Emptiness: null } figure
                    ? $"<figure class=\"across{Math.Min(3, figure.Rows.Max(row => row.Length))}\"><figcaption><b>{title}.</b> {caption} <code>{kind}</code></figcaption>\n"
                        + $"{SvgCanvas.Render(figure with { ColumnWidth = ColumnWidth }, $"f{i}")}</figure>\n"
                    : "";
            }
            catch (Exception fault)
            {
                // Hours of analysis are not to be lost over one figure.
                drawn[i] = Html.Paragraph(VbDcmmException.From(fault, $"The figure {kind}").Message, "warnings");
            }
        });
        return drawn;
    }

    private static IEnumerable<(FigureKind Kind, string Title, string Caption, Func<Figure> Draw)> List(ReportBuilder report)
    {
        Look look = Look.Plain;
        string signal = report.SignalName ?? report.Pools.SignalName;
        ClusterView[] views = [.. report.Clusterings.OrderBy(view => report.Pools.IndexOf(view.Clustering.Condition))];
        ILookup<bool, Landscape> ofArrows = report.Landscapes
            .OrderBy(landscape => report.Pools.IndexOf(landscape.Condition)).ToLookup(landscape => landscape.Clustering is not null);
        if (ofArrows[false].Any(landscape => landscape.BasinCount > 1))
        {
            yield return (FigureKind.Landscape, "The model's landscape", BasinsAndPaths, () => LandscapeFigure.Draw([.. ofArrows[false]], look));
        }

        if (report.Ensembles.Count > 0)
        {
            yield return (FigureKind.Rates, "Rate constants", "The rates of the ensemble's model.", () => RatesFigure.Draw([.. report.Rates.SelectMany(rates => rates.Rows)], [], look));
            yield return (FigureKind.Levels, "The levels", "Each peak that lasts has a level.", () => LevelFigure.Draw(report.Ensembles, signal, look));
            yield return (FigureKind.Evidence, "Evidence", "Higher is better. A few nats between two models is a weak preference; tens are a strong one.", () => EvidenceFigure.Draw(report.Ensembles, look));
            yield return (
                FigureKind.ModelCheck,
                "Does the model fit?",
                "The data against copies simulated from the model. A misfit of the histogram or the residuals can imitate hidden states.",
                () => CheckFigure.Draw([.. report.Ensembles.SelectMany(ensemble => ensemble.Checks)], signal));
        }

        if (report.Rows.Count == 0)
        {
            yield break;
        }

        if (ofArrows[true].Any(landscape => landscape.BasinCount > 1))
        {
            yield return (FigureKind.Landscape, "The landscape of the arrows", BasinsAndPaths, () => LandscapeFigure.Draw([.. ofArrows[true]], look));
        }

        string whose = report.Ensembles.Exists(report.IsBeside) ? " (of single traces, as in all that follows)" : "";
        yield return (FigureKind.SignalHistogram, $"The signal and its levels{whose}", "Each peak should have a level. A peak without one calls for a larger -LevelCount.", () => SignalFigures.Histogram(report.Pools, signal, look));
        yield return (FigureKind.TransitionDensity, "Transition density", "The mean signal of the dwells before and after each transition.", () => SignalFigures.TransitionDensity(report.Pools, signal));
        yield return (FigureKind.StateCount, "States per trace", "A trace that visits more than one state changes its rates as it goes.", () => StateFigures.StateCount(report.Pools, look));
        yield return (FigureKind.Reliability, "Reliability", "States are decoded well where their rates differ (DConf) and switches are slow beside transitions (DInt).", () => StateFigures.Reliability(report.Pools));
        yield return (FigureKind.DwellTime, "Dwell times", "Points that leave the dashed curve mean that one rate does not describe the level. They allow for dwells cut short by a trace's end.",
            () => DwellFigures.Histogram(report.Pools, look));
        yield return (FigureKind.Phi20, "Homogeneity of dwells", "With one rate, φ20 centres on 0.8 to 0.9. If the states explain the disorder, cutting at the switches trims the tail on the right.", () => DwellFigures.Phi20(report.Pools, look));
        yield return (FigureKind.RateScatter, "Rates before and after", "A point a trace, and then a point for each of its states.", () => RateScatterFigure.Draw(report.Pools, look));
        if (views.Length > 0)
        {
            yield return (FigureKind.KineticArrow, "Kinetic arrows", "An arrow runs from the rates before a switch to the rates after it. A cluster and its reverse share a colour.", () => ClusterFigures.Arrows(views, look));
            yield return (FigureKind.ClusterCount, "The number of clusters", "D is least where every cluster has a partner that runs the other way.", () => ClusterFigures.Count(views));
        }

        if (views.Any(view => view.Clusters.Count > 0))
        {
            yield return (FigureKind.ClusterPlane, "The clusters", "Each point is an arrow: one rate before the switch against the same rate after it.", () => ClusterFigures.Planes(views, look));
        }
    }
}
