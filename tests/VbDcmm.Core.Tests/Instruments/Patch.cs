using VbDcmm.Instruments;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Search.Schemes;
using VbDcmm.Simulation;
using VbDcmm.Tests.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Instruments;

/// <summary>A C-C-O channel of 2 pA behind a Bessel filter of 3 kHz, which hides a third of its events.</summary>
internal static class Patch
{
    public const double FrameTime = 25e-6, LowPass = 3000;

    public static SchemeDraft Scheme { get; } =
        Mechanism.Draft("A <> B : a, b; B <> O : beta, alpha", "A=1 B=1 O=2", "a=200 b=1000 beta=11000 alpha=2000");

    /// <summary>Two modes of one shut and one open time, with open probabilities of 0.09 and 0.74. Each lasts a third of a second.</summary>
    public static SchemeDraft TwoModes { get; } = Mechanism.Draft(
        "C <> O : b, a; D <> P : b2, a2; C <> D : s, s; O <> P : s, s", "C=1 O=2 D=1 P=2", "b=200 a=2000 b2=2000 a2=700 s=3");

    /// <param name="seed">Of the simulation.</param>
    /// <param name="seconds">The record's length.</param>
    /// <param name="direction">-1 for an inward current.</param>
    /// <param name="noise">In pA.</param>
    public static TimeTrace Current(int seed, double seconds, int direction, double noise = 0.2) => Channels(Scheme, 1, seed, seconds, direction, noise);

    /// <summary>The sum of some channels of any scheme, each simulated by itself.</summary>
    public static TimeTrace Channels(SchemeDraft scheme, int count, int seed, double seconds, int direction, double noise = 0.2, double frameTime = FrameTime)
    {
        TraceModel model = SchemeSimulation.ModelOf(scheme.Build(), VariableSet.Empty, [0, 2]);
        model = model with { FrameTime = frameTime, Apparatus = new() { LowPass = LowPass } };
        FrameSeries[] each = [.. Enumerable.Range(0, count).Select(
            channel => new Simulator(model.WithNoise(channel == 0 ? noise : 0)).Simulate((int)(seconds / frameTime), seed, channel).Signal)];
        return new($"{seed}", Enumerable.Range(0, each[0].Count).Select(t => direction * each.Sum(signal => signal[t])), frameTime);
    }

    /// <summary>As Measure-KineticScheme fits it, with no guess.</summary>
    public static SchemeFit Fit(SchemeDraft scheme, IRecording recording, SchemeSettings? settings = null) =>
        RecordingSet.Of([recording]).Fit((scheme with { Guess = VariableSet.Empty }).Build(), settings ?? new());
}
