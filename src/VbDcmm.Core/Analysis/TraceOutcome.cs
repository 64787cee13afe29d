using VbDcmm.Evidence;
using VbDcmm.Kinetics;
using VbDcmm.Landscapes;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>All that the whole job works out for one trace, on a worker's thread.</summary>
internal sealed record TraceOutcome(DcmmFit Fit, IReadOnlyList<KineticRate> Rates, KineticArrow[] Arrows, ValueList<string> Warnings)
{
    public static TraceOutcome Of(DcmmFit fit)
    {
        var rates = FitRates.Of(fit);
        return new(fit, rates.Rows, KineticArrow.Of(fit), new([.. fit.Filtered.Trace.Warnings, .. fit.Filtered.Warnings, .. fit.Warnings, .. rates.Warnings]));
    }
}
