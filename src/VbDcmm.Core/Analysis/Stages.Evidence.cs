using VbDcmm.Paper.Evidence;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;

namespace VbDcmm.Analysis;

internal sealed partial class Stages
{
    /// <summary>The fits that an input holds, or its fit with the default settings.</summary>
    public IReadOnlyList<DcmmFit> Fits(object input) => input switch
    {
        DcmmFit fit => [fit],
        EnsembleFit { Fits.Count: > 0 } ensemble => ensemble.Fits,
        _ => [Fit(input, new())],
    };

    /// <summary>A new fit, even if the input is one.</summary>
    public DcmmFit Fit(object input, EvidenceSettings settings) => Note(EvidenceScan.Run(Filtered(input), settings, Cancellation));
}
