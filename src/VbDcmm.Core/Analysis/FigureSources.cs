using VbDcmm.Figures;
using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Kinds;
using VbDcmm.Figures.Pooling;
using VbDcmm.Paper.Evidence;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>Gathers the input of a figure of the whole batch.</summary>
internal class FigureSource
{
    /// <summary>Takes an input that needs no work, and says whether it was one.</summary>
    public virtual bool TryAdd(object input) => false;

    /// <summary>Does one trace's work, on any thread. What it returns adds the outcome, and must be called in turn.</summary>
    public virtual Action Prepare(object input, bool inEnsemble, Stages stages) => throw new NotSupportedException();

    /// <summary>Null if nothing that it could use came in.</summary>
    public virtual Figure? Draw() => null;
}

/// <summary>For a figure that is drawn straight from finished results.</summary>
/// <param name="noun">What it takes, for the error about anything else: "a fit from Measure-KineticScheme".</param>
/// <param name="draw">Draws them all.</param>
internal sealed class ResultSource<T>(string noun, Func<IReadOnlyList<T>, Figure> draw) : FigureSource
{
    private readonly List<T> results = [];

    public override bool TryAdd(object input)
    {
        results.AddRange(input is T result ? [result] : []);
        return input is T;
    }

    public override Action Prepare(object input, bool inEnsemble, Stages stages) =>
        throw new VbDcmmException("WrongInput", Stages.NameOf(input), $"It is a {input.GetType().Name}.", $"For this -Kind, pipe in {noun}.");

    public override Figure? Draw() => results.Count == 0 ? null : draw(results);
}

/// <summary>For the figures that pool the traces of each condition.</summary>
internal sealed class PoolSource(FigureKind kind, FigureOptions options, Func<Pools, Figure> draw) : FigureSource
{
    private readonly Pools pools = new();

    public override Action Prepare(object input, bool inEnsemble, Stages stages)
    {
        DcmmFit? fit = kind is FigureKind.SignalHistogram or FigureKind.TransitionDensity ? null : stages.Fits(input)[0];
        IReadOnlyList<KineticRate> rates = kind == FigureKind.RateScatter ? FitRates.Of(fit!).Rows : [];
        var share = new TraceShare(fit?.Filtered ?? stages.Filtered(input), fit, rates) { InEnsemble = inEnsemble };
        share.Dwells.AddRange(
            kind == FigureKind.Resimulation ? ResimulatedDwells.Of(fit!, options.Simulations, options.Seed, stages.Cancellation) : []);
        return () => pools.Add(share);
    }

    public override Figure? Draw() => pools.All.Count == 0 ? null : draw(pools);
}

/// <summary>For the signal and the occupancy against time.</summary>
internal sealed class TimeSource(FigureKind kind, FigureOptions options) : FigureSource
{
    private readonly TimePools pools = new(aligned: options.AlignOn is not null);

    public override Action Prepare(object input, bool inEnsemble, Stages stages)
    {
        // The signal alone needs no fit.
        FilteredTrace? filtered = kind == FigureKind.Occupancy || options.AlignOn is not null || input is FilteredTrace or DcmmFit
            ? stages.Filtered(input)
            : null;
        FramePath? states = inEnsemble && input is DcmmFit { ModelSize: > 1 } fit ? fit.StatePath : null;
        TimeShare share = kind == FigureKind.Occupancy
            ? TimeFigures.OccupancyShare(filtered!, states, options, stages.Cancellation)
            : TimeFigures.SignalShare(Stages.Trace(input), filtered, options, stages.Cancellation);
        return () => pools.Add(share);
    }

    public override Figure? Draw() =>
        pools.Signals.Count == 0 ? null : kind == FigureKind.Occupancy ? TimeFigures.Occupancy(pools, options) : TimeFigures.Signal(pools, options);
}

/// <summary>For the rates of ensembles, of traces, or as they come.</summary>
internal sealed class RateSource(Look look) : FigureSource
{
    private readonly List<KineticRate> models = [], others = [];

    public override bool TryAdd(object input)
    {
        models.AddRange(input is EnsembleFit ensemble ? EnsembleRates.Of(ensemble).Rows : []);
        others.AddRange(input is KineticRate rate ? [rate] : []);
        return input is EnsembleFit or KineticRate;
    }

    public override Action Prepare(object input, bool inEnsemble, Stages stages)
    {
        IReadOnlyList<KineticRate> rates = FitRates.Of(stages.Fits(input)[0]).Rows;
        return () => others.AddRange(rates);
    }

    public override Figure Draw() => RatesFigure.Draw(models, others, look);
}

/// <summary>For the figures of arrows and their clusters.</summary>
internal sealed class ArrowSource(BatchFindings findings, Func<IReadOnlyList<ClusterView>, Figure> draw) : FigureSource
{
    public override bool TryAdd(object input)
    {
        findings.Add(input);
        return BatchFindings.Takes(input);
    }

    public override Action Prepare(object input, bool inEnsemble, Stages stages)
    {
        DcmmFit fit = stages.Fits(input)[0];
        KineticArrow[] arrows = KineticArrow.OrStill(fit);
        return () => findings.Arrows.Add(fit.Condition, arrows);
    }

    public override Figure? Draw() => findings.Clusterings() is [_, ..] views ? draw(views) : null;
}

/// <summary>For the landscapes of ensembles, or of arrows.</summary>
internal sealed class LandscapeSource(BatchFindings findings, Look look) : FigureSource
{
    private readonly ArrowSource arrows = new(findings, ClusterFigures.Count);

    public override bool TryAdd(object input)
    {
        findings.Ensembles.AddRange(input is EnsembleFit ensemble ? [ensemble] : []);
        return input is EnsembleFit || arrows.TryAdd(input);
    }

    public override Action Prepare(object input, bool inEnsemble, Stages stages) => arrows.Prepare(input, inEnsemble, stages);

    public override Figure? Draw() => findings.Landscapes() is [_, ..] landscapes ? LandscapeFigure.Draw(landscapes, look) : null;
}
