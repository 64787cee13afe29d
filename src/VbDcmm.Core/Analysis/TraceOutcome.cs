using VbDcmm.Figures.Report;
using VbDcmm.Paper.Evidence;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>All that the whole job works out for one trace, on a worker's thread.</summary>
internal sealed class TraceOutcome
{
    public TraceOutcome(DcmmFit fit, bool inEnsemble = false, bool besideEnsemble = false)
    {
        var rates = FitRates.Of(fit);
        Fit = fit;
        Rates = rates.Rows;
        Arrows = KineticArrow.OrStill(fit);
        IAnalysisResult[] stages = [fit.Filtered.Trace, fit.Filtered, fit, rates];
        Stages = besideEnsemble ? stages[..1] : stages;
        Warnings = new([.. stages.SelectMany(stage => stage.Warnings)]);
        Entry = new(fit, Rates, Warnings, inEnsemble);
        InEnsemble = inEnsemble;
    }

    public DcmmFit Fit { get; }

    public IReadOnlyList<KineticRate> Rates { get; }

    public KineticArrow[] Arrows { get; }

    /// <summary>Then the rates and the landscape that count are the ensemble's own.</summary>
    public bool InEnsemble { get; }

    public ReportEntry Entry { get; }

    /// <summary>The result of each stage in turn, for the prompt's warnings. Beside an ensemble, those about the fit are left to the report.</summary>
    public IAnalysisResult[] Stages { get; }

    public ValueList<string> Warnings { get; }
}
