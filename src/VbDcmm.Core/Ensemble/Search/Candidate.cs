using VbDcmm.Ensemble.Model;
using VbDcmm.Filtering;

namespace VbDcmm.Ensemble.Search;

/// <summary>A model fitted to the end, and whether it describes something that a molecule could do.</summary>
internal sealed class Candidate(Ascent fit)
{
    public const string Flickers = "Its states flicker.", Unvisited = "No trace visits one of its states.", Unresolved = "Two of its levels overlap.", Fleeting = "A level lasts about one frame.";

    // The least transitions in a visit to a state, the least gap between levels in widths, and the least frames in a dwell.
    private const double LeastTransitions = 2, LeastGap = 1, LeastDwell = 1.3;

    public Ascent Fit => fit;

    public ChainShape Shape => fit.Estimate.Shape;

    public NoiseModel Noise => fit.Estimate.Noise;

    public double Evidence { get; } = fit.Evidence;

    /// <summary>Why it must not be chosen while another can.</summary>
    public string? PassedOver { get; set; }

    /// <summary>Whether no state lasts for two transitions, so that the states describe the noise and not the kinetics.</summary>
    public bool IsFlicker => Shape.K > 1 && Shape.Switching != SwitchingModel.None
        && Enumerable.Range(0, Shape.K).All(state => Shape.TransitionCount(fit.Pass.Counts, state) < LeastTransitions * Shape.ExitCount(fit.Pass.Counts, state));

    /// <summary>Why its levels may only be the shape of the noise; null if they are distinct.</summary>
    public string? LevelDoubt
    {
        get
        {
            double[] counts = fit.Pass.Counts;
            double Width(int level) => Math.Exp(Noise.LogWidths[level].Centre) * Noise.Widening;
            double Steps(int level) => Enumerable.Range(0, Shape.K).Sum(state => Dirichlet.Sum(Shape.TransitionRow(counts, state, level)));
            double Stays(int level) => Enumerable.Range(0, Shape.K).Sum(state => Shape.TransitionRow(counts, state, level)[level]);
            return Enumerable.Range(1, Shape.N - 1).Any(i => Noise.Means[i].Centre - Noise.Means[i - 1].Centre < LeastGap * (Width(i) + Width(i - 1)) / 2) ? Unresolved
                : Enumerable.Range(0, Shape.N).Any(i => Steps(i) < LeastDwell * (Steps(i) - Stays(i))) ? Fleeting
                : null;
        }
    }

    public EnsembleModel Describe() => new()
    {
        StateCount = Shape.K,
        LevelCount = Shape.N,
        Exposure = Noise.Averaged ? Exposure.Averaged : Exposure.Instant,
        Switching = Shape.Switching,
        RateModel = Shape.PerTrace ? RateModel.PerTrace : RateModel.Shared,
        Evidence = Evidence,
        PassedOver = PassedOver,
        StopReason = fit.StopReason,
    };
}
