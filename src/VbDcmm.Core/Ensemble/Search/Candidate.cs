using VbDcmm.Ensemble.Model;
using VbDcmm.Filtering;

namespace VbDcmm.Ensemble.Search;

/// <summary>A model fitted to the end, and whether it describes something that a molecule could do.</summary>
internal sealed class Candidate(Ascent fit)
{
    public Ascent Fit => fit;

    public ChainShape Shape => fit.Estimate.Shape;

    public NoiseModel Noise => fit.Estimate.Noise;

    public double Evidence { get; } = fit.Evidence;

    /// <summary>Why it must not be chosen while another can.</summary>
    public string? PassedOver { get; set; }

    public string? StateDoubt { get; } = fit.StateDoubt;

    public string? LevelDoubt => Artefacts.OfLevels(Shape, Noise, fit.Pass.Counts);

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
