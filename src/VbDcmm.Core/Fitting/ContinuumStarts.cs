using VbDcmm.Mechanisms;

namespace VbDcmm.Fitting;

/// <summary>Starts for a continuum of rates, from a model of states.</summary>
internal static class ContinuumStarts
{
    // A start's slopes are no smaller than this, since slopes of 0 are a saddle, and no larger than what a ladder can follow.
    private const double LeastSlope = 0.3, MostSlope = 1.2;

    // The plain starts relax in about this many transitions.
    private const double Life = 30;

    /// <summary>Rates that move together, and rates that move against each other, about the states' mean rates.</summary>
    public static IEnumerable<Estimate> Of(StateStart states)
    {
        int n = states.LevelCount;
        double[] weights = [.. states.First.Select(levels => levels.Sum())];
        double pace = Enumerable.Range(0, states.StateCount).Sum(state => weights[state] * states.Pace(state));
        foreach (bool together in new[] { true, false })
        {
            Estimate estimate = states.Source.With(ContinuumKinetics.TimeName, Math.Log(Life / pace));
            foreach ((int from, int to) in StateKinetics.Pairs(n))
            {
                double[] logRates = [.. states.Transitions.Select(rates => Math.Log(rates[(from * n) + to]))];
                double centre = weights.Zip(logRates, (weight, rate) => weight * rate).Sum();
                double spread = Math.Sqrt(weights.Zip(logRates, (weight, rate) => weight * Math.Pow(rate - centre, 2)).Sum());
                double slope = Math.Clamp(spread, LeastSlope, MostSlope) * (together || from < to ? 1 : -1);
                estimate = estimate.With(ContinuumKinetics.CentreName(from, to), centre).With(ContinuumKinetics.SlopeName(from, to), slope);
            }

            yield return estimate;
        }
    }
}
