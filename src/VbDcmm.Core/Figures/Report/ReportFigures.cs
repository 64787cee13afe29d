using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Kinds;
using VbDcmm.Figures.Pooling;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Report;

/// <summary>Which figures each part of the report has, each with a caption that says how to read it.</summary>
internal sealed class ReportFigures(ReportBuilder report, FigureCommands commands)
{
    // More transitions than this across a figure merge into a band.
    private const int MostTransitions = 300;

    private const string BasinsAndPaths =
        "Each basin is a hidden state that the molecules share, with its share of the time. A path is a switch that was seen between two.";

    private static Look Look => Look.Plain;

    private string Signal => report.SignalName ?? report.Pools.SignalName;

    /// <summary>The molecule that shows the model's states best.</summary>
    public ReportFigure Molecule(EnsembleFit ensemble)
    {
        if (ensemble.Bursts.Count > 0)
        {
            return PhotonReport.Molecule(ensemble, commands);
        }

        if (ensemble.Molecules.Count > 0)
        {
            int most = Enumerable.Range(0, ensemble.TraceCount).MaxBy(place => ensemble.Molecules[place].SwitchCount);
            var options = new FigureOptions(SignalName: null, Times: null, Simulations: 0, Seed: 0);
            return new(FigureKind.Trace, "One molecule", ensemble.SwitchingCount > 1 ? "It has the most switches." : "", commands.Molecule(ensemble, most),
                () => SojournFigure.Draw(ensemble.Molecules[most], options))
            {
                ColumnWidth = null,
            };
        }

        bool switches = ensemble.Fits.Any(fit => fit.SwitchCount > 0);
        IEnumerable<int> places = Enumerable.Range(0, ensemble.Fits.Count);
        int index = switches
            ? places.MinBy(i => ensemble.Fits[i].Occupancy.Sum(share => share * share))
            : places.OrderBy(i => ensemble.Fits[i].Filtered.TransitionCount).ElementAt(ensemble.Fits.Count / 2);
        DcmmFit shown = ensemble.Fits[index];
        TimeTrace trace = shown.Filtered.Trace;
        (double From, double To)? times = switches || shown.Filtered.TransitionCount <= MostTransitions ? null : Opening(shown);
        string caption = ensemble.Fits.Count == 1 ? "" : switches ? "It is the one whose time is shared most evenly among the states."
            : "It has the median number of transitions.";
        return new(
            FigureKind.Trace,
            times is null ? "One molecule" : "The start of one molecule",
            caption,
            commands.Molecule(ensemble, index),
            () => TraceFigure.Draw(trace, shown.Filtered, shown, report.SignalName, times, Look))
        {
            ColumnWidth = null,
            Options = times is var (from, to) ? FormattableString.Invariant($" -TimeRange {from:G6}, {to:G6}") : "",
        };
    }

    public IEnumerable<ReportFigure> OfModels()
    {
        List<EnsembleFit> all = report.Ensembles;
        string source = commands.Ensembles;
        foreach (ReportFigure figure in PhotonReport.Figures(report, report.Rows.Count == 0 ? source : $"{source} | Where-Object {{ $_.Bursts.Count }}"))
        {
            yield return figure;
        }

        if (all.TrueForAll(ensemble => ensemble.Molecules is [{ Recording: DwellList }, ..]))
        {
            yield return new(FigureKind.DwellTime, "Dwell times", "The dwells as they were seen, with a mixture of exponentials and its parts.", source,
                () => MixtureFigure.Draw([.. all.SelectMany(Mixtures)], Look));
        }

        yield return new(FigureKind.Rates, "Rate constants", "The rates of the model. A bar with an arrow is a limit.", source,
            () => RatesFigure.Draw([.. report.Rates.SelectMany(rates => rates.Rows)], [], Look));
        yield return new(FigureKind.Levels, "The levels", "Each peak that lasts has a level.", source, () => LevelFigure.Draw(all, Signal, Look));
        yield return new(FigureKind.Evidence, "The models compared", "Higher is better. A few nats is a weak preference; tens are a strong one.", source,
            () => EvidenceFigure.Draw(all, Look));
        if (Landscapes(ofArrows: false) is var landscapes && landscapes.Any(landscape => landscape.BasinCount > 1))
        {
            yield return new(FigureKind.Landscape, "The model's landscape", BasinsAndPaths, source, () => LandscapeFigure.Draw(landscapes, Look));
        }

        yield return new(FigureKind.ModelCheck, "Checks of the model",
            "The data against copies simulated from the model. A misfit of the histogram or the residuals can imitate hidden states.", source,
            () => CheckFigure.Draw([.. all.SelectMany(ensemble => ensemble.Checks)], Signal));
        if (report.Rows.Count > 0 && !report.HasPaper)
        {
            yield return Density(source);
            yield return Dwells(source);
        }
    }

    public IEnumerable<ReportFigure> OfSingleTraces()
    {
        Pools pools = report.Pools;
        (string fits, string arrows) = (commands.Fits, commands.Arrows);
        string advice = report.Ensembles.Count > 0 ? "Each trace has levels of its own." : "A peak without a level calls for a larger -LevelCount.";
        yield return new(FigureKind.SignalHistogram, "The signal and its levels", advice, fits, () => SignalFigures.Histogram(pools, Signal, Look));
        yield return Density(fits);
        yield return new(FigureKind.StateCount, "States per trace", "A trace that visits more than one state changes its rates as it goes.", fits,
            () => StateFigures.StateCount(pools, Look));
        yield return new(FigureKind.Reliability, "Reliability",
            "States are decoded well where their rates differ (DConf) and switches are slow beside transitions (DInt).", fits,
            () => StateFigures.Reliability(pools));
        yield return Dwells(fits);
        yield return new(FigureKind.Phi20, "Homogeneity of dwells",
            "With one rate, φ20 centres on 0.8 to 0.9. If the states explain the disorder, cutting at the switches trims the tail on the right.", fits,
            () => DwellFigures.Phi20(pools, Look));
        yield return new(FigureKind.RateScatter, "Rates before and after", "A point a trace, and then a point for each of its states.", fits,
            () => RateScatterFigure.Draw(pools, Look));
        ClusterView[] views = [.. report.Clusterings.OrderBy(view => pools.IndexOf(view.Clustering.Condition))];
        if (views.Length > 0)
        {
            yield return new(FigureKind.KineticArrow, "Kinetic arrows",
                "An arrow runs from the rates before a switch to the rates after it. A cluster and its reverse share a colour.", arrows,
                () => ClusterFigures.Arrows(views, Look));
            yield return new(FigureKind.ClusterCount, "The number of clusters", "D is least where every cluster has a partner that runs the other way.", arrows,
                () => ClusterFigures.Count(views));
        }

        if (views.Any(view => view.Clusters.Count > 0))
        {
            yield return new(FigureKind.ClusterPlane, "The clusters", "Each point is an arrow: one rate before the switch against the same rate after it.",
                arrows, () => ClusterFigures.Planes(views, Look));
        }

        if (Landscapes(ofArrows: true) is var landscapes && landscapes.Any(landscape => landscape.BasinCount > 1))
        {
            yield return new(FigureKind.Landscape, "The landscape of the arrows", BasinsAndPaths, arrows, () => LandscapeFigure.Draw(landscapes, Look));
        }
    }

    public Landscape[] Landscapes(bool ofArrows) =>
        [.. report.Landscapes.Where(landscape => landscape.Clustering is not null == ofArrows).OrderBy(landscape => report.Pools.IndexOf(landscape.Condition))];

    private static IEnumerable<DwellComponent> Mixtures(EnsembleFit ensemble) =>
        new DwellListFits(ensemble.Name, [.. ensemble.Molecules.Select(molecule => (DwellList)molecule.Recording)]).Rows()
            .SelectMany(fit => new DwellMixture(fit, DwellBursts.UsualCounts, CancellationToken.None).Rows);

    private static (double From, double To) Opening(DcmmFit fit)
    {
        var whole = new FrameWindow(fit.Filtered.Trace, null);
        return (whole.Time(0), whole.Time((int)((long)whole.End * MostTransitions / 3 / fit.Filtered.TransitionCount)));
    }

    private ReportFigure Density(string source) => new(FigureKind.TransitionDensity, "Transition density",
        "The mean signal of the dwells before and after each transition.", source, () => SignalFigures.TransitionDensity(report.Pools, Signal));

    private ReportFigure Dwells(string source) => new(FigureKind.DwellTime, "Dwell times",
        "Points that leave the dashed curve mean that one rate does not describe the level. They allow for dwells cut short by a trace's end.", source,
        () => DwellFigures.Histogram(report.Pools, Look));
}
