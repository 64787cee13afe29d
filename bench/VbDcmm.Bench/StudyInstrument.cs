using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>One way of recording two levels, for the studies of ensembles. Times are in frames.</summary>
/// <param name="Name">What the tables call it.</param>
/// <param name="Rate">Transitions a frame.</param>
/// <param name="Noise">The steps are 0.6.</param>
/// <param name="Apparatus">What else the instrument does.</param>
/// <param name="Exposure">Whether a frame is a mean.</param>
internal sealed record StudyInstrument(string Name, double Rate, double Noise, Apparatus Apparatus, FrameExposure Exposure = FrameExposure.Averaged)
{
    // A millisecond, so that mains hum has twenty frames a cycle.
    public const double FrameTime = 1e-3;

    public static StudyInstrument[] All { get; } =
    [
        new("camera, 0.01 a frame", 0.01, 0.1, new()),
        new("camera, 0.1 a frame", 0.1, 0.08, new()),
        new("camera, 0.5 a frame", 0.5, 0.06, new()),
        new("camera, 2 a frame", 2, 0.04, new()),
        new("2 photons", 0.03, 0, new() { PhotonCount = 2 }),
        new("15 photons", 0.1, 0, new() { PhotonCount = 15 }),
        new("200 photons", 0.2, 0, new() { PhotonCount = 200 }),
        new("bead, 1 sample", 0.03, 0.12, new() { RelaxationTime = FrameTime }, FrameExposure.Instant),
        new("bead, 3 samples", 0.015, 0.12, new() { RelaxationTime = 3 * FrameTime }, FrameExposure.Instant),
        new("bead, 10 samples", 0.006, 0.12, new() { RelaxationTime = 10 * FrameTime }, FrameExposure.Instant),
        new("low-pass, a fifth", 0.02, 0.08, new() { LowPass = 0.2 / FrameTime }, FrameExposure.Instant),
        new("low-pass, a tenth", 0.01, 0.08, new() { LowPass = 0.1 / FrameTime }, FrameExposure.Instant),
        new("low-pass, a twentieth", 0.005, 0.08, new() { LowPass = 0.05 / FrameTime }, FrameExposure.Instant),
        new("drift of a step", 0.05, 0.08, new() { Drift = 0.6 }),
        new("hum", 0.05, 0.08, new() { HumAmplitudes = [0.12, 0.04] }),
        new("blinks and outliers", 0.08, 0.08, new() { BlinkRate = 0.002 / FrameTime, BlinkTime = 10 * FrameTime, OutlierShare = 0.002 }),
    ];

    /// <param name="rates">In the order of -Rate, as multiples of <see cref="Rate"/>.</param>
    /// <param name="switchRates">The same, in the order of -SwitchRate.</param>
    public TraceModel Model(double[] rates, params double[] switchRates) =>
        TraceModel.FromRates([0.2, 0.8], PerSecond(rates), switchRates.Length == 0 ? [0] : PerSecond(switchRates)).WithNoise(Noise) with
        {
            FrameTime = FrameTime,
            Exposure = Exposure,
            Apparatus = Apparatus,
        };

    public double[] PerSecond(double[] multiples) => Array.ConvertAll(multiples, multiple => multiple * Rate / FrameTime);

    /// <summary>Traces that hold about so many transitions each, and at least 500 frames.</summary>
    public TimeTrace[] Record(TraceModel model, int count, int transitions, int seed) =>
        EnsembleStudy.Simulate(model, count, Math.Max(500, (int)(transitions / Rate)), seed);
}
