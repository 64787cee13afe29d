using VbDcmm.Checks;
using VbDcmm.Paper.Gibbs;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;

namespace VbDcmm.Analysis;

internal sealed partial class Stages
{
    /// <summary>The checks that a fit holds, or new ones. Another kind of fit needs a line here.</summary>
    public IReadOnlyList<ModelCheck> ModelChecks(object input, int seed) => input switch
    {
        ModelCheck check => [check],
        SchemeFit scheme => scheme.Checks,
        EnsembleFit { Checks.Count: > 0 } ensemble => ensemble.Checks,
        FilteredTrace filtered => TraceChecks.Run(filtered, seed, Cancellation),
        _ => [.. Fits(input).SelectMany(fit => TraceChecks.Run(fit, seed, Cancellation))],
    };
}
