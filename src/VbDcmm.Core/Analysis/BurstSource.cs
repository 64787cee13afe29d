using VbDcmm.Figures;
using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Kinds;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>For the figures that pool bursts of photons.</summary>
internal sealed class BurstSource(FigureKind kind, FigureOptions options) : FigureSource
{
    private readonly List<(PhotonStream Burst, PhotonFit? Fit)> molecules = [];
    private CancellationToken cancellation;

    public override Action Prepare(object input, bool inEnsemble, Stages stages)
    {
        IReadOnlyList<PhotonStream> bursts = stages.Bursts(Stages.Photons(input));
        return () =>
        {
            cancellation = stages.Cancellation;
            molecules.AddRange(bursts.Select(burst => (burst, input as PhotonFit)));
        };
    }

    public override Figure? Draw()
    {
        BurstPool[] pools =
        [
            .. from molecule in molecules
               group molecule by molecule.Burst.Condition into same
               select new BurstPool(same.Key, [.. same.Select(one => one.Burst)],
                   same.Any(one => one.Fit is null) ? [] : [.. same.Select(one => one.Fit!)]),
        ];
        return pools.Length == 0 ? null
            : kind == FigureKind.Stoichiometry ? EfficiencyFigures.Stoichiometry(pools)
            : EfficiencyFigures.Histogram(pools, options, cancellation);
    }
}
