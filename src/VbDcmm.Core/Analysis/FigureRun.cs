using VbDcmm.Ensemble;
using VbDcmm.Evidence;
using VbDcmm.Figures;
using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Kinds;
using VbDcmm.Figures.Pooling;
using VbDcmm.Filtering;
using VbDcmm.Kinetics;
using VbDcmm.Landscapes;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>What a user may set about a figure.</summary>
internal sealed record FigureOptions(string? SignalName, (double From, double To)? Times, int Simulations, int Seed);

/// <summary>Gathers what one kind of figure needs from its input, running the stages that are missing.</summary>
internal sealed class FigureRun(FigureKind kind, FigureOptions options, BatchFindings findings)
{
    private readonly Pools pools = new();
    private readonly List<KineticRate> rates = [];

    public FigureKind Kind => kind;

    /// <summary>The kind that suits an input; Overlap for anything that is no result of ours.</summary>
    public static FigureKind KindFor(object input) => input switch
    {
        TimeTrace or FilteredTrace or DcmmFit => FigureKind.Trace,
        EnsembleFit or KineticRate => FigureKind.Rates,
        KineticArrow or ArrowCluster => FigureKind.KineticArrow,
        ArrowClustering => FigureKind.ClusterCount,
        Landscape => FigureKind.Landscape,
        DwellTime or DwellFit => FigureKind.DwellTime,
        _ => FigureKind.Overlap,
    };

    public bool DrawsEachTrace => kind is FigureKind.Trace or FigureKind.Evidence;

    /// <summary>Takes an input that needs no work, and says whether it was one.</summary>
    public bool TryAdd(object input)
    {
        switch (input)
        {
            case KineticRate rate when kind == FigureKind.Rates:
                rates.Add(rate);
                return true;
            case EnsembleFit ensemble when kind is FigureKind.Rates or FigureKind.Evidence or FigureKind.Landscape:
                findings.Ensembles.Add(ensemble);
                return true;
            case var _ when NeedsArrows && BatchFindings.Takes(input):
                findings.Add(input);
                return true;
            default:
                return false;
        }
    }

    /// <summary>The figure of one trace. A trace figure shows only the stages that the input has.</summary>
    public Figure DrawTrace(object input, Stages stages) => kind == FigureKind.Evidence
        ? EvidenceFigure.Draw(stages.Fits(input)[0])
        : TraceFigure.Draw(Stages.Trace(input), input is TimeTrace ? null : stages.Filtered(input), input as DcmmFit, options.SignalName, options.Times);

    /// <summary>Does one trace's work, on any thread. What it returns adds the outcome, and must be called in turn.</summary>
    public Action Prepare(object input, bool inEnsemble, Stages stages)
    {
        DcmmFit? fit = kind is FigureKind.SignalHistogram or FigureKind.TransitionDensity ? null : stages.Fits(input)[0];
        if (NeedsArrows)
        {
            KineticArrow[] arrows = KineticArrow.OrStill(fit!);
            return () => findings.Arrows.Add(fit!.Condition, arrows);
        }

        IReadOnlyList<KineticRate> own = kind is FigureKind.Rates or FigureKind.RateScatter ? FitRates.Of(fit!).Rows : [];
        if (kind == FigureKind.Rates)
        {
            return () => rates.AddRange(own);
        }

        var share = new TraceShare(fit?.Filtered ?? stages.Filtered(input), fit, own) { InEnsemble = inEnsemble };
        share.Dwells.AddRange(kind == FigureKind.Resimulation ? ResimulatedDwells.Of(fit!, options.Simulations, options.Seed, stages.Cancellation) : []);
        return () => pools.Add(share);
    }

    /// <summary>The figure of the whole batch; null if nothing that it could use came in.</summary>
    public Figure? Draw() => kind switch
    {
        FigureKind.Evidence => findings.Ensembles.Count == 0 ? null : EvidenceFigure.Draw(findings.Ensembles),
        FigureKind.Rates => RatesFigure.Draw([.. findings.Ensembles.SelectMany(ensemble => EnsembleRates.Of(ensemble).Rows), .. rates]),
        FigureKind.Landscape => findings.Landscapes() is [_, ..] landscapes ? LandscapeFigure.Draw(landscapes) : null,
        _ when NeedsArrows && findings.Clusterings().Length == 0 => null,
        FigureKind.ClusterCount => ClusterFigures.Count(findings.Clusterings()),
        FigureKind.ClusterPlane => ClusterFigures.Planes(findings.Clusterings()),
        FigureKind.KineticArrow => ClusterFigures.Arrows(findings.Clusterings()),
        _ when pools.All.Count == 0 => null,
        FigureKind.SignalHistogram => SignalFigures.Histogram(pools, options.SignalName ?? pools.SignalName),
        FigureKind.TransitionDensity => SignalFigures.TransitionDensity(pools, options.SignalName ?? pools.SignalName),
        FigureKind.DwellTime => DwellFigures.Histogram(pools),
        FigureKind.Resimulation => DwellFigures.Resimulation(pools),
        FigureKind.Phi20 => DwellFigures.Phi20(pools),
        FigureKind.StateCount => StateFigures.StateCount(pools),
        FigureKind.Reliability => StateFigures.Reliability(pools),
        _ => RateScatterFigure.Draw(pools),
    };

    private bool NeedsArrows => kind is FigureKind.ClusterCount or FigureKind.ClusterPlane or FigureKind.KineticArrow or FigureKind.Landscape;
}
