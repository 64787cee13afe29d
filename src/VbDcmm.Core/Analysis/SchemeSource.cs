using VbDcmm.Figures;
using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Kinds;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Numerics;
using VbDcmm.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>For the figures of schemes. All other input goes to the kind's usual source, if it has one.</summary>
internal sealed class SchemeSource(FigureKind kind, Look look, Workers workers, FigureSource? usual = null) : FigureSource
{
    private readonly List<IAnalysisResult> schemes = [];
    private readonly List<SchemeRate> rates = [];
    private bool hasOthers;

    /// <summary>A scheme's traces, for the kinds that need only their levels; for its checks, itself.</summary>
    public static IEnumerable<object> PartsFor(FigureKind kind, SchemeFit fit, Workers workers) =>
        kind == FigureKind.ModelCheck ? [fit]
        : kind is FigureKind.Trace or FigureKind.SignalHistogram or FigureKind.TransitionDensity or FigureKind.SignalOverTime or FigureKind.Occupancy
            ? fit.Paths(workers).Select(path => path.Filtered)
            : throw new VbDcmmException(
                "WrongInput", fit.Name, $"A scheme has no {kind} figure.", "Give -Kind Scheme, Rates, RateDependence or DwellTime.");

    public override bool TryAdd(object input)
    {
        switch (input)
        {
            case KineticScheme when kind == FigureKind.Scheme:
            case SchemeFit when kind is FigureKind.Scheme or FigureKind.RateDependence or FigureKind.DwellTime:
                schemes.Add((IAnalysisResult)input);
                return true;
            case SchemeFit or SchemeRate when kind == FigureKind.Rates:
                rates.AddRange(input is SchemeFit fit ? SchemeRates.Of(fit) : [(SchemeRate)input]);
                return true;
            default:
                hasOthers = usual is not null;
                return usual?.TryAdd(input) == true;
        }
    }

    public override Action Prepare(object input, bool inEnsemble, Stages stages) =>
        usual?.Prepare(input, inEnsemble, stages) ?? throw new VbDcmmException(
            "WrongInput", Stages.NameOf(input), $"It is a {input.GetType().Name}.",
            "For this -Kind, pipe in a fit from Measure-KineticScheme.");

    public override Figure? Draw() =>
        schemes.Count + rates.Count == 0 ? usual?.Draw()
        : hasOthers ? new([[Panel.Saying("Schemes and other results cannot share a figure.")]])
        : kind == FigureKind.Scheme ? SchemeFigure.Draw(schemes, look)
        : kind == FigureKind.Rates ? SchemeRateFigures.Rates(rates, look)
        : OfFirst((SchemeFit)schemes[0]);

    private Figure OfFirst(SchemeFit fit)
    {
        Figure figure = kind == FigureKind.DwellTime
            ? SchemeDwellFigure.Draw(fit, look, workers)
            : DependenceFigure.Draw(fit, look);
        return schemes.Count == 1 ? figure : figure with { Notes = [.. figure.Notes, $"Only the first scheme, {fit.Name}, is shown."] };
    }
}
