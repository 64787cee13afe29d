using VbDcmm.Paper.Evidence;
using VbDcmm.Paper.Gibbs;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;

namespace VbDcmm.Figures.Pooling;

/// <summary>The dwells of level paths simulated with a trace's length and gaps.</summary>
internal static class ResimulatedDwells
{
    /// <summary>A tally a level from the fit, and another from the best model with one state.</summary>
    public static DwellTally[][] Of(DcmmFit fit, int simulations, int seed, CancellationToken cancellation)
    {
        DcmmFit single = EvidenceScan.Run(fit.Filtered, fit.Settings with { MinStateCount = 1, MaxStateCount = 1 }, cancellation);
        int stream = TraceSeed.Of(fit.Filtered.LevelPath.Span, seed);
        return Array.ConvertAll([fit, single], model =>
        {
            var simulator = new Simulator(FitModel.Of(model));
            DwellTally[] sum = DwellTally.Empty(fit.Filtered.LevelCount);
            for (int index = 0; index < simulations; index++)
            {
                DwellTally.Add(sum, DwellTally.Of(DisorderTest.Twin(fit.Filtered, simulator, stream, index, cancellation), null));
            }

            return sum;
        });
    }
}
