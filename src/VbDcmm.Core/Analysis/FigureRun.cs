using VbDcmm.Checks;
using VbDcmm.Figures;
using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Kinds;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.Conditions;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>
/// Gathers what one kind of figure needs from its input, running the stages that are missing. A new kind needs a name in
/// <see cref="FigureKind"/>, a line in <see cref="SourceFor"/>, and one in <see cref="KindFor"/> if it is some input's default.
/// </summary>
internal sealed class FigureRun(FigureKind kind, FigureOptions options, BatchFindings findings)
{
    private readonly FigureSource source = SourceFor(kind, options, findings);

    public FigureKind Kind => kind;

    public bool DrawsEachTrace => kind is FigureKind.Trace or FigureKind.Evidence;

    public bool DrawsMolecules => kind is FigureKind.Trace or FigureKind.Stoichiometry or FigureKind.EfficiencyHistogram;

    /// <summary>The kind that suits an input; Overlap for anything that is no result of ours.</summary>
    public static FigureKind KindFor(object input) => input switch
    {
        TimeTrace or FilteredTrace or IMember => FigureKind.Trace,
        PhotonStream stream => stream.HasTwoLasers ? FigureKind.Stoichiometry : FigureKind.EfficiencyHistogram,
        EnsembleFit or KineticRate => FigureKind.Rates,
        KineticArrow or ArrowCluster => FigureKind.KineticArrow,
        ArrowClustering => FigureKind.ClusterCount,
        Landscape => FigureKind.Landscape,
        ConditionRatio => FigureKind.Comparison,
        ModelCheck => FigureKind.ModelCheck,
        DwellTime or DwellFit or DwellComponent or DwellList => FigureKind.DwellTime,
        KineticScheme or SchemeFit => FigureKind.Scheme,
        SchemeRate => FigureKind.Rates,
        _ => FigureKind.Overlap,
    };

    /// <inheritdoc cref="FigureSource.TryAdd"/>
    public bool TryAdd(object input) => source.TryAdd(input);

    /// <inheritdoc cref="FigureSource.Prepare"/>
    public Action Prepare(object input, bool inEnsemble, Stages stages) => source.Prepare(input, inEnsemble, stages);

    /// <summary>The figure of the whole batch; null if nothing that it could use came in.</summary>
    public Figure? Draw()
    {
        Figure? figure = source.Draw();
        return options.Look.Overlay && figure is { Emptiness: null } ? Overlaying.Apply(figure, options.Look) : figure;
    }

    /// <summary>The figure of one trace. A trace figure shows only the stages that the input has.</summary>
    public Figure DrawTrace(object input, Stages stages)
    {
        if (kind == FigureKind.Evidence)
        {
            return EvidenceFigure.Draw(stages.Fits(input)[0]);
        }

        if (input is MoleculeFit molecule)
        {
            return SojournFigure.Draw(molecule, options);
        }

        if (input is PhotonStream or PhotonFit)
        {
            return BurstFigure.Draw(Stages.Photons(input), input as PhotonFit, options);
        }

        TimeTrace trace = Stages.Trace(input);
        FilteredTrace? filtered = input is TimeTrace ? null : stages.Filtered(input);
        return TraceFigure.Draw(trace, filtered, input as DcmmFit, options.SignalName, options.Times, options.Look);
    }

    private static FigureSource SourceFor(FigureKind kind, FigureOptions options, BatchFindings findings)
    {
        Look look = options.Look;
        SchemeSource OrSchemes(FigureSource? usual) => new(kind, look, findings.Workers, usual);
        return kind switch
        {
            FigureKind.Evidence => new ResultSource<EnsembleFit>("an ensemble", ensembles => EvidenceFigure.Draw(ensembles, look)),
            FigureKind.Levels => new ResultSource<EnsembleFit>("an ensemble", ensembles => LevelFigure.Draw(ensembles, options.SignalName, look)),
            FigureKind.SignalHistogram =>
                new PoolSource(kind, options, pools => SignalFigures.Histogram(pools, options.SignalName ?? pools.SignalName, look)),
            FigureKind.TransitionDensity =>
                new PoolSource(kind, options, pools => SignalFigures.TransitionDensity(pools, options.SignalName ?? pools.SignalName)),
            FigureKind.DwellTime => new MixtureSource(look, OrSchemes(new PoolSource(kind, options, pools => DwellFigures.Histogram(pools, look)))),
            FigureKind.Resimulation => new PoolSource(kind, options, pools => DwellFigures.Resimulation(pools, look)),
            FigureKind.Phi20 => new PoolSource(kind, options, pools => DwellFigures.Phi20(pools, look)),
            FigureKind.StateCount => new PoolSource(kind, options, pools => StateFigures.StateCount(pools, look)),
            FigureKind.Reliability => new PoolSource(kind, options, StateFigures.Reliability),
            FigureKind.RateScatter => new PoolSource(kind, options, pools => RateScatterFigure.Draw(pools, look)),
            FigureKind.Comparison =>
                new ResultSource<ConditionRatio>("the rows of Compare-VbDcmmCondition", rows => ComparisonFigure.Draw(rows, look)),
            FigureKind.ModelCheck => new CheckSource(options),
            FigureKind.Rates => OrSchemes(new RateSource(look)),
            FigureKind.ClusterCount => new ArrowSource(findings, ClusterFigures.Count),
            FigureKind.ClusterPlane => new ArrowSource(findings, views => ClusterFigures.Planes(views, look)),
            FigureKind.KineticArrow => new ArrowSource(findings, views => ClusterFigures.Arrows(views, look)),
            FigureKind.Landscape => new LandscapeSource(findings, look),
            FigureKind.SignalOverTime or FigureKind.Occupancy => new TimeSource(kind, options),
            FigureKind.Stoichiometry or FigureKind.EfficiencyHistogram => new BurstSource(kind, options),
            FigureKind.Alternation => new ResultSource<PhotonStream>("recordings from Import-PhotonStream", AlternationFigure.Draw),
            FigureKind.Scheme or FigureKind.RateDependence => OrSchemes(usual: null),

            // Trace and Overlap are drawn as their input comes.
            _ => new FigureSource(),
        };
    }
}
