using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Search.States;

/// <summary>One model in a search, at the top of its posterior.</summary>
/// <param name="Fit">Of hidden states, or of a continuum.</param>
/// <param name="Shape">Its form.</param>
/// <param name="Curvature">In the kinetics' parameters.</param>
/// <param name="Groups">For each of its states, the lasting state that it belongs to, from 0.</param>
internal sealed record StateModel(Fit Fit, StateShape Shape, Curvature Curvature, int[] Groups)
{
    /// <summary>A few molecules are at most so many, and at most this share of all.</summary>
    public const int MostOdd = 5;

    /// <inheritdoc cref="MostOdd"/>
    public const double OddShare = 0.1;

    /// <summary>A lead is broad if it is this many standard errors over the molecules. So many odd ones alone score the root of their number.</summary>
    public const double LeastBreadth = 2;

    // Among fewer molecules than this, none is odd.
    private const int FewestForOdd = 5;

    // A spread is at its bound if it is this near.
    private const double NearBound = 0.9;

    /// <summary>The states that last.</summary>
    public int StateCount => Groups.Max() + 1;

    public int SubStateCount => Shape.StateCount;

    /// <summary>Laplace's approximation, over all the peaks that are alike.</summary>
    public double Evidence => Curvature.Evidence + Math.Log(Fit.Model.Kinetics.Symmetries);

    /// <summary>Whether the molecules would scatter more if they were let.</summary>
    public bool ScatterIsBound => Fit.Model.Scattered.Zip(Fit.Posterior.Scatters)
        .Any(pair => pair.Second.Spread > NearBound * Fit.Model.Parameters[pair.First].MostScatter);

    public bool Leads(StateModel other, double margin) => Evidence > other.Evidence + margin;

    /// <summary>
    /// The recordings that its lead over a smaller model rests on, the oddest first; none if the lead is broad. No state may rest on one.
    /// Nor may the first departure from one state rest on a few, unless it passes Vuong's test (1989) over all the molecules.
    /// </summary>
    public int[] OddMolecules(StateModel smaller)
    {
        double[] gains = DoubleRows.Difference(Fit.RecordingTerms, smaller.Fit.RecordingTerms);
        double lead = Evidence - smaller.Evidence, mean = gains.Average(), error = Math.Sqrt(gains.Sum(gain => (gain - mean) * (gain - mean)));
        int[] oddest = [.. Enumerable.Range(0, gains.Length).OrderByDescending(recording => gains[recording])];
        int few = Math.Min(MostOdd, (int)Math.Ceiling(OddShare * gains.Length));
        double Without(int count) => lead - oddest.Take(count).Sum(recording => gains[recording]);
        bool restsOnFew = smaller.StateCount == 1 && Without(few) < StateSearch.ClearLead && lead < LeastBreadth * error;
        return gains.Length < FewestForOdd ? []
            : Without(1) <= 0 ? oddest[..1]
            : restsOnFew ? oddest[..Enumerable.Range(1, few).First(count => Without(count) < StateSearch.ClearLead)]
            : [];
    }

    /// <summary>Says that a further part of a model, such as a state, rests on these recordings.</summary>
    public string OddWarning(string part, int[] odd) => $"A further {part} would rest on {Words.Count(odd.Length, "odd molecule")}, which is too few. "
        + $"Look at {string.Join(", ", odd.Select(place => Fit.Model.Instrument.Recordings[place].Name))}.";

    /// <summary>The standard deviation of ln(rate) between molecules in one of its states: the root mean square over the transitions.</summary>
    public double RateSpread(int state) => Math.Sqrt(StateKinetics.Pairs(Shape.LevelCount)
        .Select(pair => Fit.Estimate.Scatters.GetValueOrDefault(StateKinetics.ScatterName(Shape, state, pair.From, pair.To))?.Spread ?? 0)
        .DefaultIfEmpty()
        .Average(spread => spread * spread));
}
