using VbDcmm.Fitting;
using VbDcmm.Kinetics;

namespace VbDcmm.Search.States;

/// <summary>One model in a search, at the top of its posterior.</summary>
/// <param name="Fit">Of hidden states, or of a continuum.</param>
/// <param name="Shape">Its form.</param>
/// <param name="Curvature">In the kinetics' parameters.</param>
/// <param name="Groups">For each of its states, the lasting state that it belongs to, from 0.</param>
internal sealed record StateModel(Fit Fit, StateShape Shape, Curvature Curvature, int[] Groups)
{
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

    /// <summary>The recording that its lead over a smaller model rests on; null if it rests on no single one.</summary>
    public int? OddMolecule(StateModel smaller) => Fit.OddRecording(Fit, smaller.Fit, Evidence - smaller.Evidence);

    /// <summary>The standard deviation of ln(rate) between molecules in one of its states: the root mean square over the transitions.</summary>
    public double RateSpread(int state) => Math.Sqrt(StateKinetics.Pairs(Shape.LevelCount)
        .Select(pair => Fit.Estimate.Scatters.GetValueOrDefault(StateKinetics.ScatterName(Shape, state, pair.From, pair.To))?.Spread ?? 0)
        .DefaultIfEmpty()
        .Average(spread => spread * spread));
}
