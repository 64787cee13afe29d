using VbDcmm.Kinetics;

namespace VbDcmm.Fitting;

/// <summary>Starts for a continuum of rates.</summary>
internal static class ContinuumStarts
{
    // Slopes of 0 are a saddle, so a start has these, and relaxes in about this many transitions.
    private const double Slope = 0.5, Life = 30;

    /// <summary>Rates that move together, and rates that move against each other.</summary>
    /// <param name="oneState">Gives the rates that they move about.</param>
    /// <param name="source">Gives the instrument's values, and each molecule's offsets.</param>
    public static IEnumerable<Estimate> Of(StateStart oneState, Estimate source)
    {
        int n = oneState.LevelCount;
        foreach (bool together in new[] { true, false })
        {
            Estimate estimate = source.With(ContinuumKinetics.TimeName, Math.Log(Life / oneState.Pace(0)));
            foreach ((int from, int to) in StateKinetics.Pairs(n))
            {
                estimate = estimate
                    .With(ContinuumKinetics.CentreName(from, to), Math.Log(oneState.Transitions[0][(from * n) + to]))
                    .With(ContinuumKinetics.SlopeName(from, to), together || from < to ? Slope : -Slope);
            }

            yield return estimate;
        }
    }
}
