using VbDcmm.Results;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Figures.Pooling;

/// <summary>What one trace adds to its pool. It can be made on any thread.</summary>
/// <param name="filtered">The level path.</param>
/// <param name="fit">Its fit; null for figures that need none.</param>
/// <param name="rates">The fit's rates.</param>
internal sealed class TraceShare(FilteredTrace filtered, DcmmFit? fit, IReadOnlyList<KineticRate> rates)
{
    public TraceSummary Summary { get; } = new(filtered, fit, rates);

    public SignalTally Signal { get; } = new(filtered);

    /// <summary>The measured dwells, and then those of any re-simulations.</summary>
    public List<DwellTally[]> Dwells { get; } = [DwellTally.Of(filtered, fit?.StatePath)];

    /// <summary>Whether its states are numbered as an ensemble's.</summary>
    public bool InEnsemble { get; init; }
}
