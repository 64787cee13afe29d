using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Search.States;

/// <summary>Two levels on a camera, ten frames a second.</summary>
internal static class Molecules
{
    public static TraceModel Model(double[] rates, double[]? switches = null) =>
        TraceModel.FromRates([0.2, 0.8], rates, switches ?? [0]) with { Exposure = FrameExposure.Averaged };

    public static TimeTrace[] Simulate(TraceModel model, int count, int frames, int seed = 1) =>
        [.. Enumerable.Range(0, count).Select(index => new Simulator(model).Simulate(frames, seed, index))];
}
