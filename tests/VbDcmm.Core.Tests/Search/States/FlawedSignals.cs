using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Search.States;

/// <summary>Simulations whose noise is of a kind that no fit has a model of. Times are in frames.</summary>
internal static class FlawedSignals
{
    public static Dictionary<string, Apparatus> Flaws { get; } = new()
    {
        ["skewed"] = new() { NoiseSkewness = 1.2 },
        ["shifted"] = new() { Shift = -0.1, ShiftRate = 0.005, ShiftTime = 20 },
        ["clipped"] = new() { Clip = [0.05, 0.95] },
    };

    /// <summary>Each state's transitions. The three levels lie in a chain, and skip one seldom.</summary>
    public static double[] Rates(int levelCount, int stateCount)
    {
        double[] usual = levelCount == 2 ? [0.06, 0.04] : [0.05, 0.02, 0.04, 0.04, 0.02, 0.05];
        return stateCount == 1 ? usual : [.. usual.Select(rate => rate / 3), .. usual.Select(rate => rate * 2)];
    }

    public static TimeTrace[] Make(string flaw, int levelCount, int stateCount, int seed)
    {
        double[] levels = levelCount == 2 ? [0.1, 0.9] : [0.1, 0.5, 0.9];
        TraceModel model = TraceModel.FromRates(levels, Rates(levelCount, stateCount), [0.002]).WithNoise(levelCount == 2 ? 0.12 : 0.06);
        var simulator = new Simulator(model with { FrameTime = 1, Exposure = FrameExposure.Averaged, Apparatus = Flaws[flaw] });
        return [.. Enumerable.Range(0, 30).Select(index => simulator.Simulate(1500, seed, index))];
    }
}
