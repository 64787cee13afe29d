using VbDcmm.Search.Schemes;
using VbDcmm.Simulation;
using VbDcmm.Tests.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Instruments;

/// <summary>A C-C-O channel of 2 pA behind a Bessel filter of 3 kHz, which hides a third of its events.</summary>
internal static class Patch
{
    public const double FrameTime = 25e-6, LowPass = 3000;

    public static VbDcmm.Kinetics.Schemes.SchemeDraft Scheme { get; } =
        Mechanism.Draft("A <> B : a, b; B <> O : beta, alpha", "A=1 B=1 O=2", "a=200 b=1000 beta=11000 alpha=2000");

    /// <param name="seed">Of the simulation.</param>
    /// <param name="seconds">The record's length.</param>
    /// <param name="direction">-1 for an inward current.</param>
    /// <param name="noise">In pA.</param>
    public static TimeTrace Current(int seed, double seconds, int direction, double noise = 0.2)
    {
        TraceModel model = SchemeSimulation.ModelOf(Scheme.Build(), VariableSet.Empty, [0, 2]).WithNoise(noise);
        model = model with { FrameTime = FrameTime, Apparatus = new() { LowPass = LowPass } };
        return new($"{seed}", new Simulator(model).Simulate((int)(seconds / FrameTime), seed, 0).Signal.Select(value => direction * value), FrameTime);
    }
}
